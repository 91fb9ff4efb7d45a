import type { Episode, Result } from "../engine/types.ts";
import { printable } from "./terminal.ts";

const VERDICTS = { af: "AF found", "no-af": "no AF found", inconclusive: "inconclusive" };
const MOST_EPISODES_LISTED = 10;

export const NOTICE = "afscope is no medical device, and this is no diagnosis.";

function clock(timeS: number): string {
  const whole = Math.round(timeS);
  const twoDigits = (value: number) => String(value % 60).padStart(2, "0");
  return `${Math.floor(whole / 3600)}:${twoDigits(Math.floor(whole / 60))}:${twoDigits(whole)}`;
}

const bpm = (rate: number | null): string => (rate === null ? "?" : String(Math.round(rate)));

function episodeLine({ startS, endS, meanHr, confidence, brief }: Episode): string {
  const sureness = confidence === null ? "" : `, confidence ${confidence.toFixed(2)}`;
  return `${clock(startS)} to ${clock(endS)}, ${bpm(meanHr)} bpm${sureness}${brief ? ", brief" : ""}`;
}

/** A result in a few lines for a person to read. */
export function summaryOf(result: Result): string {
  const { recording, summary, episodes, pauses } = result;
  const rows: [label: string, text: string][] = [];
  const signal =
    recording.kind === "ecg" ? `ECG, lead ${recording.lead}, ${recording.sampleRateHz} Hz` : "RR intervals";
  rows.push(["Recording", `${clock(recording.durationS)} of ${signal} (${recording.format})`]);
  rows.push(["Method", result.method]);
  if (result.rhythm) rows.push(["Rhythm", result.rhythm]);
  if (summary.burdenPercent !== null) {
    const percent =
      summary.afS > 0 && summary.burdenPercent < 0.05 ? "under 0.1" : summary.burdenPercent.toFixed(1);
    rows.push(["AF burden", `${percent}% (${clock(summary.afS)} of ${clock(summary.analysedS)} analysed)`]);
  }
  if (summary.medianHr !== null) {
    const range = summary.minHr === null ? "" : `, from ${bpm(summary.minHr)} to ${bpm(summary.maxHr)}`;
    rows.push(["Heart rate", `median ${bpm(summary.medianHr)} bpm${range}; ${summary.beats} beats`]);
  }
  if (pauses.length > 0) rows.push(["Pauses", `${pauses.length} of 3 s or more`]);
  for (const [index, episode] of episodes.slice(0, MOST_EPISODES_LISTED).entries()) {
    rows.push([index === 0 ? "Episodes" : "", episodeLine(episode)]);
  }
  if (episodes.length > MOST_EPISODES_LISTED) {
    rows.push(["", `and ${episodes.length - MOST_EPISODES_LISTED} more; --json or --export csv lists all`]);
  }
  if (recording.deviceVerdict) rows.push(["Device said", recording.deviceVerdict]);
  for (const { setting, value, reason } of recording.assumptions) {
    rows.push(["Assumed", `${setting} ${value} (change it with --${setting}). ${reason}`]);
  }
  for (const { message } of result.warnings) {
    if (!recording.assumptions.some(({ reason }) => reason === message)) rows.push(["Note", message]);
  }

  const lines = rows.map(([label, text]) => `  ${label.padEnd(12)} ${text}`);
  return `${[`${recording.name}: ${VERDICTS[result.verdict]}`, ...lines].map(printable).join("\n")}\n`;
}
