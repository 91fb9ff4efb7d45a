/** FHIR Observations with sampled data, by themselves or anywhere in a Bundle. */
import type { AfscopeError } from "../error.ts";
import type { Assumption, SamplesInput } from "../types.ts";
import { limits, overLimit } from "./files.ts";
import { type Lead, leadName, millivoltsPer, parseSamples, readEach, samplesOf } from "./leads.ts";

const MAX_DEPTH = 20;
/** A period below this many milliseconds would be a rate over 20 kHz: the writer meant seconds. */
const SHORTEST_PERIOD_MS = 0.05;
const LEAD_CODES: Record<string, string> = { 131329: "I", 131330: "II", 131389: "III" };

type Json = Record<string, unknown>;

const objectOf = (value: unknown): Json =>
  typeof value === "object" && value !== null ? (value as Json) : {};
const listOf = (value: unknown): Json[] => (Array.isArray(value) ? value.map(objectOf) : []);
const textOf = (value: unknown) => (typeof value === "string" ? value : undefined);
const codingsOf = (part: Json) => listOf(objectOf(part.code).coding);
const codeText = (part: Json) => JSON.stringify(part.code ?? "");

function unitOf(part: Json): string | undefined {
  const origin = objectOf(objectOf(part.valueSampledData).origin);
  return [origin.code, origin.unit].map(textOf).find(millivoltsPer);
}

function waveformsOf(observation: Json): Json[] {
  const saysEcg = (part: Json) => /ecg|ekg|electrocardio|"1313\d\d"|11524-6/i.test(codeText(part));
  const sampled = [observation, ...listOf(observation.component)].filter((part) => part.valueSampledData);
  const named = sampled.filter(saysEcg);
  if (named.length > 0) return named;
  return sampled.filter(
    (part) => saysEcg(observation) || (unitOf(part) && !/eeg|emg|eog/i.test(codeText(part))),
  );
}

function findObservations(value: unknown, depth: number): Json[] {
  if (typeof value !== "object" || depth > MAX_DEPTH) return [];
  const resource = objectOf(value);
  if (waveformsOf(resource).length > 0) return [resource];
  return Object.values(resource).flatMap((inner) => findObservations(inner, depth + 1));
}

function readLeads(part: Json): Lead[] {
  const data = objectOf(part.valueSampledData);
  const [coding] = codingsOf(part);
  const name = leadName(
    LEAD_CODES[String(coding?.code)] ?? textOf(coding?.display) ?? textOf(objectOf(part.code).text) ?? "ECG",
  );
  const values = parseSamples(
    textOf(data.data) ?? "",
    Number(data.factor ?? 1),
    Number(objectOf(data.origin).value ?? 0),
  );
  const count = Math.max(1, Math.floor(Number(data.dimensions)) || 1);
  if (count > limits.channels) throw overLimit("channels", limits.channels);
  return Array.from({ length: count }, (_, lead) => ({
    name: count > 1 ? `${name} ${lead + 1}` : name,
    unit: unitOf(part),
    samples: new Float32Array(Math.floor(values.length / count)).map(
      (_value, i) => values[i * count + lead] ?? Number.NaN,
    ),
  }));
}

/** Files made from Apple Health split one lead over several components with the same code. */
function joinPieces(pieces: Lead[]): Lead[] {
  const byName = new Map<string, Lead[]>();
  for (const piece of pieces) byName.set(piece.name, [...(byName.get(piece.name) ?? []), piece]);
  return [...byName].map(([name, same]) => {
    const samples = new Float32Array(same.reduce((sum, piece) => sum + piece.samples.length, 0));
    let at = 0;
    for (const piece of same) {
      samples.set(piece.samples, at);
      at += piece.samples.length;
    }
    return { name, unit: same[0]?.unit, samples };
  });
}

/** R4 has `period`; R5 has `interval` with a unit. */
function periodMsOf(part: Json): number {
  const { period, interval, intervalUnit } = objectOf(part.valueSampledData);
  return Number(
    period ?? Number(interval) * (intervalUnit === "s" ? 1000 : intervalUnit === "us" ? 1e-3 : 1),
  );
}

/** The earliest time given: some writers swap the start and the end. */
function startOf(observation: Json): string | null {
  const period = objectOf(observation.effectivePeriod);
  const times = [
    observation.effectiveDateTime,
    observation.effectiveInstant,
    period.start,
    period.start && period.end,
  ]
    .flatMap((time) => textOf(time) ?? [])
    .filter(
      (time) => /^\d{4}-\d\d-\d\dT[\d:.]+(Z|[+-]\d\d:\d\d)?$/.test(time) && !Number.isNaN(Date.parse(time)),
    );
  return times.sort((a, b) => Date.parse(a) - Date.parse(b))[0]?.replace(/(\.\d{3})\d+/, "$1") ?? null;
}

function verdictOf(observation: Json): string | null {
  const classification = listOf(observation.component).find((part) => /classification/i.test(codeText(part)));
  const concept = objectOf(classification?.valueCodeableConcept ?? listOf(observation.interpretation)[0]);
  return (
    textOf(classification?.valueString) ??
    textOf(concept.text) ??
    textOf(listOf(concept.coding)[0]?.display) ??
    null
  );
}

function readObservation(observation: Json): SamplesInput {
  const waveforms = waveformsOf(observation);
  if (waveforms.length > limits.channels) throw overLimit("channels", limits.channels);
  const period = periodMsOf(waveforms[0] ?? {});
  const inSeconds = period < SHORTEST_PERIOD_MS;
  const rateHz = Number(((inSeconds ? 1 : 1000) / period).toPrecision(10));
  const reason = `The period ${period} is too short for the milliseconds that FHIR prescribes, and was read as seconds.`;
  const assumptions: Assumption[] = inSeconds
    ? [{ setting: "rate", value: String(rateHz), reason, choices: [] }]
    : [];
  return samplesOf(joinPieces(waveforms.filter((part) => periodMsOf(part) === period).flatMap(readLeads)), {
    format: "fhir",
    rateHz,
    startTime: startOf(observation),
    deviceVerdict: verdictOf(observation),
    assumptions,
  });
}

export function readFhir(values: unknown[]): (SamplesInput | AfscopeError)[] {
  return readEach(findObservations(values, 0), readObservation);
}
