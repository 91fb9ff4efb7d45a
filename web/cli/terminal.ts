import { fstatSync, writeSync } from "node:fs";

export const STDOUT = 1;
export const STDERR = 2;

const PROGRESS_INTERVAL_MS = 100;
const BAR_WIDTH = 20;
const CLEAR_LINE = "\r\x1b[K";

/** Writes straight to the descriptor, because setting up `process.stdout` is a tenth of a short run. */
export function print(descriptor: number, text: string): void {
  const bytes = Buffer.from(text);
  for (let written = 0; written < bytes.length; ) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === "EPIPE") process.exit(); // the reader has had enough, as with `| head`
      if (code !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
}

/** Text from a file must not steer the terminal. */
export const printable = (text: string): string => text.replace(/[^ -~\u00a0-\uffff]/g, " ");

/** One line on stderr that is drawn over, and only where stderr is a terminal. */
export class ProgressLine {
  readonly #isTerminal = fstatSync(STDERR).isCharacterDevice() && process.stderr.isTTY;
  #drawnAtMs = 0;

  show(name: string, fraction: number): void {
    if (!this.#isTerminal || Date.now() - this.#drawnAtMs < PROGRESS_INTERVAL_MS) return;
    this.#drawnAtMs = Date.now();
    const bar = "#".repeat(Math.round(fraction * BAR_WIDTH)).padEnd(BAR_WIDTH, ".");
    const line = `[${bar}] ${Math.floor(fraction * 100)
      .toString()
      .padStart(3)}% ${printable(name)}`;
    print(STDERR, CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
  }

  clear(): void {
    if (this.#drawnAtMs > 0) print(STDERR, CLEAR_LINE);
    this.#drawnAtMs = 0;
  }
}
