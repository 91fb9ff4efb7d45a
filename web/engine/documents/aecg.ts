/** HL7 annotated ECG. */
import type { AfscopeError } from "../error.ts";
import type { Notice, SamplesInput } from "../types.ts";
import {
  compactTime,
  type Lead,
  leadName,
  millivoltsPer,
  parseSamples,
  readEach,
  samplesOf,
} from "./leads.ts";
import type { XmlElement } from "./xml.ts";

const SECONDS_PER: Record<string, number> = { s: 1, ms: 1e-3, us: 1e-6 };

const codeOf = (element: XmlElement) => element.attributeAt("code", "code") ?? "";

function readLead(sequence: XmlElement): Lead {
  const unit = sequence.attributeAt("value/scale", "unit");
  const originPerUnit =
    (millivoltsPer(sequence.attributeAt("value/origin", "unit")) ?? 1) / (millivoltsPer(unit) ?? 1);
  const origin = Number(sequence.attributeAt("value/origin", "value") ?? 0) * originPerUnit;
  const scale = Number(sequence.attributeAt("value/scale", "value") ?? 1);
  return {
    name: leadName(codeOf(sequence)),
    unit,
    samples: parseSamples(sequence.textAt("value/digits"), scale, origin),
  };
}

function verdictOf(series: XmlElement): string | null {
  const statements = series
    .all("subjectOf")
    .flatMap((subject) => subject.descendants("annotation"))
    .filter((annotation) => ["MDC_ECG_RHY", "MDC_ECG_INTERPRETATION_STATEMENT"].includes(codeOf(annotation)))
    .map(
      (note) =>
        note.textAt("value") || note.attributeAt("value", "displayName") || note.attributeAt("value", "code"),
    );
  return [...new Set(statements.filter(Boolean))].join("; ") || null;
}

const leadsOf = (set: XmlElement) =>
  set.all("component/sequence").filter((one) => !codeOf(one).startsWith("TIME_"));

function readSeries(series: XmlElement, root: XmlElement, warnings: Notice[]): SamplesInput {
  // A printout's layout can come as several sets of 2.5 s and one rhythm strip: the longest counts.
  const lengthOf = (set: XmlElement) =>
    parseSamples(leadsOf(set)[0]?.textAt("value/digits") ?? "", 1, 0).length;
  const sets = series.all("component/sequenceSet").map((set) => ({ set, length: lengthOf(set) }));
  const longest = sets.reduce((most, { length }) => Math.max(most, length), 0);
  const chosen = sets.filter(({ length }) => length === longest).map(({ set }) => set);
  const clock = chosen[0]?.all("component/sequence").find((one) => codeOf(one).startsWith("TIME_"));
  const step = Number(clock?.attributeAt("value/increment", "value"));
  const stepS = step * (SECONDS_PER[clock?.attributeAt("value/increment", "unit") ?? "s"] ?? Number.NaN);
  return samplesOf(chosen.flatMap(leadsOf).map(readLead), {
    format: "hl7-aecg",
    rateHz: Number((1 / stepS).toPrecision(10)),
    startTime:
      compactTime(series.attributeAt("effectiveTime/low", "value")) ??
      compactTime(clock?.attributeAt("value/head", "value")) ??
      compactTime(root.attributeAt("effectiveTime/center", "value")),
    deviceVerdict: verdictOf(series),
    warnings,
  });
}

/** Median beats are series of another code, or are derived series below the rhythm's. */
export function readAecg(root: XmlElement, warnings: Notice[]): (SamplesInput | AfscopeError)[] {
  const rhythms = root.all("component/series").filter((series) => codeOf(series) !== "REPRESENTATIVE_BEAT");
  return readEach(rhythms, (series) => readSeries(series, root, warnings));
}
