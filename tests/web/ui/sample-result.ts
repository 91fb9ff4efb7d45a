import type { Episode, Result } from "../../../web/engine/types.ts";

export function episode(startS: number, endS: number): Episode {
  return { startS, endS, brief: endS - startS < 30, confidence: 0.9, meanHr: 110 };
}

/** Ten minutes with an episode, a brief run and a stretch of noise. */
export function sampleResult(recording: Partial<Result["recording"]> = {}): Result {
  return {
    schema: 1,
    version: "0.1.0",
    method: "fused",
    recording: {
      name: "night.edf",
      format: "edf",
      kind: "ecg",
      durationS: 600,
      startTime: "2024-03-01T23:58:00+01:00",
      sampleRateHz: 250,
      leads: ["II"],
      lead: "II",
      deviceVerdict: null,
      assumptions: [],
      ...recording,
    },
    verdict: "af",
    rhythm: null,
    episodes: [episode(100, 200), episode(300, 310)],
    unreadable: [{ startS: 400, endS: 450, reason: "noise" }],
    pauses: [],
    summary: {
      analysedS: 550,
      afS: 110,
      burdenPercent: 20,
      beats: 600,
      medianHr: 60,
      longestEpisodeS: 100,
      meanHrInAf: 110,
      meanHrOutsideAf: 60,
      minHr: 55,
      maxHr: 130,
    },
    warnings: [],
  };
}
