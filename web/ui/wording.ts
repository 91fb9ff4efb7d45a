import type { Findings, MethodName, Notice, Result, Span } from "../engine/types.ts";
import { count, duration, NONE, percent, rounded, Times } from "./base/format.ts";
import { lengthS, longest } from "./base/spans.ts";
import type { MarkStatus } from "./state/review.ts";

export const NOT_A_DIAGNOSIS = "afscope is not a medical device, and its result is not a diagnosis.";

export const METHODS: Record<MethodName, { about: string; needsWaveform: boolean }> = {
  fused: { about: "rhythm and waveform", needsWaveform: false },
  lsvm: { about: "rate statistics", needsWaveform: false },
  markov: { about: "interval transitions", needsWaveform: false },
  histogram: { about: "interval histograms", needsWaveform: false },
  strip: { about: "strip classes", needsWaveform: true },
  atrial: { about: "atrial waves, slow", needsWaveform: true },
};

export const STATUS_NAMES: Record<MarkStatus, string> = {
  automatic: "Automatic",
  confirmed: "Confirmed",
  rejected: "Rejected",
  resized: "Resized",
  added: "Added",
};

export const VERDICT_NAMES = { af: "AF found", "no-af": "No AF found", inconclusive: "Inconclusive" };

/** The warnings that say why a verdict is inconclusive. */
const DOUBT_CODES = ["too-short", "too-few-beats", "too-little-analysed", "noisy-strip", "af-too-brief"];

export interface Answer {
  headline: string;
  meaning: string;
  /** What the answer does not mean. */
  limit: string;
}

function afAnswer(result: Result, { summary, episodes }: Findings): Answer {
  const byHand = episodes !== result.episodes;
  const extent =
    (summary.burdenPercent ?? 100) > 99
      ? "throughout the readable recording"
      : `for ${duration(summary.afS)} of the ${duration(summary.analysedS)} that could be read`;
  return {
    headline: "Atrial fibrillation found",
    meaning: byHand
      ? `After review, atrial fibrillation (AF) is marked ${extent}.`
      : `The heartbeat was irregular in the way that is typical of atrial fibrillation (AF) ${extent}. AF can be treated, so show this to a doctor.`,
    limit:
      "It is not proof. Extra beats and noise can look like AF, so a doctor has to confirm it on an ECG.",
  };
}

function noAfAnswer(result: Result, { summary, episodes }: Findings): Answer {
  const read = `the ${duration(summary.analysedS)} that could be read`;
  const limit =
    "It does not rule out AF at other times, or any other heart problem. If you have symptoms, see a doctor.";
  if (episodes.length > 0) {
    return {
      headline: "No lasting atrial fibrillation found",
      meaning: `There was no atrial fibrillation (AF) of 30 seconds or more in ${read}. ${count(episodes.length, "brief irregular run")} ${episodes.length === 1 ? "is" : "are"} marked, which a doctor may want to see.`,
      limit,
    };
  }
  const other =
    result.rhythm === "other"
      ? " The rhythm was not classed as normal either: it may be fast or slow, or have extra beats. A doctor can tell from the ECG."
      : "";
  const normal = result.rhythm === "normal" ? " The rhythm looks normal." : "";
  return {
    headline: "No atrial fibrillation found",
    meaning: `There was no sign of atrial fibrillation (AF) in ${read}.${normal}${other}`,
    limit,
  };
}

function inconclusiveAnswer({ warnings }: Result): Answer {
  const doubt = warnings.find(({ code }) => DOUBT_CODES.includes(code));
  return {
    headline: "Inconclusive",
    meaning: doubt?.message ?? "Too little of this recording could be read to give an answer.",
    limit: "It does not mean that the rhythm is normal, nor that there is atrial fibrillation.",
  };
}

/** The warnings that the answer does not already give in its own words. */
export function warningsFor({ warnings }: Result): Notice[] {
  return warnings.filter(({ code }) => code !== "brief-af" && !DOUBT_CODES.includes(code));
}

/** The verdict in plain words. */
export function answerFor(result: Result, findings: Findings): Answer {
  return { af: afAnswer, "no-af": noAfAnswer, inconclusive: inconclusiveAnswer }[findings.verdict](
    result,
    findings,
  );
}

/** The findings in one line, for a list or a comparison. */
export function inBrief({ verdict, episodes, summary, rhythm }: Result): string {
  if (rhythm !== null) return VERDICT_NAMES[verdict];
  const lasting = episodes.filter((episode) => !episode.brief).length;
  const parts = [
    VERDICT_NAMES[verdict],
    summary.afS > 0 && `burden ${percent(summary.burdenPercent)}`,
    lasting > 0 && count(lasting, "episode"),
    episodes.length > lasting && count(episodes.length - lasting, "brief run"),
  ];
  return parts.filter(Boolean).join(", ");
}

export interface Figure {
  name: string;
  value: string;
  unit?: string;
  detail?: string;
  /** Where in the recording it can be seen. */
  at?: Span;
}

export function figuresFor({ recording, pauses, rhythm }: Result, { summary, episodes }: Findings): Figure[] {
  const times = new Times(recording);
  const rate = (name: string, bpm: number | null, detail: string): Figure =>
    bpm === null ? { name, value: NONE } : { name, value: rounded(bpm), unit: "bpm", detail };
  const brief = episodes.filter((episode) => episode.brief).length;
  const [longestEpisode, longestPause] = [longest(episodes), longest(pauses)];
  const counted = (amount: number): string => (summary.analysedS > 0 || amount > 0 ? String(amount) : NONE);

  const burden: Figure = {
    name: "AF burden",
    value: percent(summary.burdenPercent),
    detail: `${duration(summary.afS)} of ${duration(summary.analysedS)}`,
  };
  const readable: Figure = {
    name: "Readable time",
    value: percent(recording.durationS > 0 ? (100 * summary.analysedS) / recording.durationS : null),
    detail: `${duration(summary.analysedS)} of ${duration(recording.durationS)}`,
  };
  const range: Figure = {
    ...rate("Lowest, highest rate", summary.minHr, `median ${rounded(summary.medianHr)}`),
    value: [...new Set([summary.minHr, summary.maxHr].map(rounded))].join("–"),
  };
  const pause: Figure = {
    name: "Pauses of 3 s or more",
    value: counted(pauses.length),
    detail: longestPause && `longest ${duration(lengthS(longestPause))}`,
    at: longestPause,
  };
  if (rhythm !== null) {
    const heartRate = rate("Heart rate", summary.medianHr, `median of ${count(summary.beats, "beat")}`);
    return [
      heartRate,
      { ...range, detail: undefined },
      pauses.length > 0 || summary.afS === 0 ? pause : burden,
      readable,
    ];
  }
  return [
    burden,
    {
      name: "Episodes",
      value: counted(episodes.length - brief),
      detail: brief > 0 ? `and ${count(brief, "brief run")}` : "of 30 s or more",
    },
    {
      name: "Longest episode",
      value: longestEpisode ? duration(lengthS(longestEpisode)) : NONE,
      detail: longestEpisode && `from ${times.moment(longestEpisode.startS)}`,
      at: longestEpisode,
    },
    readable,
    rate("Rate in AF", summary.meanHrInAf, "mean"),
    rate("Rate outside AF", summary.meanHrOutsideAf, "mean"),
    range,
    pause,
  ];
}

/** The kind, length and start of a recording. */
export function recordingLine({ recording, rhythm }: Result): string {
  const { kind, durationS, lead, sampleRateHz } = recording;
  const isEcg = kind === "ecg";
  const parts = [
    isEcg ? "ECG" : "RR intervals",
    duration(durationS),
    new Times(recording).start ?? recording.startTime ?? (rhythm === null && "times count from the start"),
    isEcg && lead && (/^lead\b/i.test(lead) ? lead : `lead ${lead}`),
    isEcg && sampleRateHz && `${Number(sampleRateHz.toFixed(1))} Hz`,
  ];
  return parts.filter(Boolean).join(" · ");
}

const VALUE_NAMES = new Map(Object.entries({ ecg: "ECG", rr: "RR intervals", uV: "µV" }));

/** The value of a setting, as a person would write it. */
export const valueName = (value: string): string => VALUE_NAMES.get(value) ?? value;

/** The file's format, and what was assumed in reading it. */
export function readingLine({ recording: { format, assumptions } }: Result): string {
  const assumed = assumptions.map(({ setting, value }) =>
    setting === "rate"
      ? `rate ${value} Hz`
      : `${setting} ${setting === "kind" || setting === "unit" ? valueName(value) : value}`,
  );
  return `Format: ${format}.${assumed.length > 0 ? ` Assumed: ${assumed.join(", ")}.` : ""}`;
}
