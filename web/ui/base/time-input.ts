import { isoTime } from "../../engine/clock.ts";
import { h } from "./dom.ts";
import { HOUR_S, parseElapsed, type Times } from "./format.ts";
import { clamp } from "./spans.ts";

/** A field for a time in a recording: a date and time when its start is known, else the time from the start. */
export class TimeInput {
  readonly element: HTMLInputElement;
  readonly #times: Times;
  #shown = { text: "", timeS: Number.NaN };

  constructor(times: Times) {
    this.#times = times;
    const placeholder = times.durationS >= HOUR_S ? "h:mm:ss" : "m:ss";
    this.element = times.clock
      ? h("input", { type: "datetime-local", step: 1, required: true })
      : h("input", { type: "text", class: "elapsed", placeholder, autocomplete: "off", required: true });
    this.element.addEventListener("input", () => this.element.setCustomValidity(""));
  }

  show(timeS: number): void {
    const { clock } = this.#times;
    this.element.value = clock ? isoTime(clock, timeS).slice(0, 19) : this.#times.time(timeS);
    this.element.setCustomValidity("");
    this.#shown = { text: this.element.value, timeS };
  }

  /** The time entered, or null after telling the user what is wrong. An untouched field keeps its fraction. */
  read(): number | null {
    const { clock, durationS } = this.#times;
    const text = this.element.value;
    if (text === this.#shown.text) return this.#shown.timeS;
    const timeS = clock ? (Date.parse(`${text}Z`) - clock.wallMs) / 1000 : parseElapsed(text);
    if (timeS > -1 && timeS < durationS + 1) return clamp(timeS, 0, durationS);
    this.refuse(`Enter a time from ${this.#times.moment(0)} to ${this.#times.moment(durationS)}.`);
    return null;
  }

  refuse(message: string): void {
    this.element.setCustomValidity(message);
    this.element.reportValidity();
  }
}
