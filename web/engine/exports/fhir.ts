import { type Clock, isoTime, parseClock } from "../clock.ts";
import type { Episode, Span, Verdict } from "../types.ts";
import { type ExportSource, findingsOf } from "./source.ts";

const LOINC = "http://loinc.org";
const SNOMED = "http://snomed.info/sct";
const UCUM = "http://unitsofmeasure.org";
/** For measures that no public terminology has a code for. */
const OWN_CODES = "urn:afscope:codes";

const CONCLUSIONS: Record<Verdict, string> = {
  af: "Atrial fibrillation was found.",
  "no-af": "No atrial fibrillation of 30 s or more was found in the readable time.",
  inconclusive: "Inconclusive: too little of the recording could be read.",
};

type Resource = { resourceType: string } & Record<string, unknown>;

const concept = (system: string, code: string, display: string) => ({ coding: [{ system, code, display }] });

function quantity(value: number, code: string, unit = code) {
  return { valueQuantity: { value: Number(value.toFixed(3)), unit, system: UCUM, code } };
}

const seconds = (code: string, display: string, value: number) => ({
  code: concept(OWN_CODES, code, display),
  ...quantity(value, "s"),
});

/** FHIR allows a time of day only with a zone, so without one the period holds dates alone. */
function effective(clock: Clock | null, { startS, endS }: Span) {
  if (!clock) return {};
  const at = (timeS: number): string => isoTime(clock, timeS).slice(0, clock.zone ? undefined : 10);
  return { effectivePeriod: { start: at(startS), end: at(endS) } };
}

/** A version 4 UUID. `crypto.randomUUID` is missing from pages served over plain HTTP. */
function entry(resource: Resource): { fullUrl: string; resource: Resource } {
  const id = "xxxxxxxx-xxxx-4xxx-8xxx-xxxxxxxxxxxx".replace(/x/g, () =>
    ((crypto.getRandomValues(new Uint8Array(1))[0] as number) & 15).toString(16),
  );
  return { fullUrl: `urn:uuid:${id}`, resource: { ...resource, id } };
}

function episodeFields(episode: Episode) {
  const { startS, endS, meanHr, confidence, brief } = episode;
  return {
    code: concept(SNOMED, "164889003", "ECG: atrial fibrillation"),
    valueBoolean: true,
    ...(brief && { note: [{ text: "A brief run, under 30 s." }] }),
    component: [
      seconds("onset", "Onset, from the start of the recording", startS),
      seconds("duration", "Duration", endS - startS),
      meanHr !== null && { code: concept(LOINC, "8867-4", "Heart rate"), ...quantity(meanHr, "/min") },
      confidence !== null && {
        code: concept(OWN_CODES, "confidence", "Confidence of the method"),
        ...quantity(confidence, "1"),
      },
    ].filter(Boolean),
  };
}

/** A FHIR R4 collection: a DiagnosticReport, the burden, an Observation per episode, and the software. */
export function fhirBundle(source: ExportSource): Resource {
  const { result } = source;
  const { verdict, episodes, summary } = findingsOf(source);
  const clock = parseClock(result.recording.startTime);
  const whole = { startS: 0, endS: result.recording.durationS };
  const origin = source.reviewed
    ? "Automatic analysis, reviewed by the user"
    : "Automatic analysis, not reviewed";
  const device = entry({
    resourceType: "Device",
    deviceName: [{ name: "afscope", type: "model-name" }],
    version: [{ value: result.version }],
  });
  const observation = (span: Span, fields: object) =>
    entry({
      resourceType: "Observation",
      status: "preliminary",
      ...effective(clock, span),
      method: { text: `${origin} (method ${result.method})` },
      device: { reference: device.fullUrl },
      ...fields,
    });
  const observations = [
    observation(whole, {
      code: concept(OWN_CODES, "af-burden", "Atrial fibrillation burden"),
      ...(summary.burdenPercent === null
        ? { dataAbsentReason: { text: "No part of the recording could be read." } }
        : quantity(summary.burdenPercent, "%")),
      component: [
        seconds("analysed-time", "Analysed time", summary.analysedS),
        seconds("af-time", "Time in atrial fibrillation", summary.afS),
      ],
    }),
    ...episodes.map((episode) => observation(episode, episodeFields(episode))),
  ];
  const report = entry({
    resourceType: "DiagnosticReport",
    status: "preliminary",
    code:
      result.rhythm === null
        ? concept(LOINC, "18754-2", "Ambulatory cardiac rhythm monitor (Holter) study")
        : concept(LOINC, "11524-6", "EKG study"),
    ...effective(clock, whole),
    issued: new Date().toISOString(),
    result: observations.map(({ fullUrl }) => ({ reference: fullUrl })),
    conclusion: `${CONCLUSIONS[verdict]} ${origin}. afscope is not a medical device, and this is not a diagnosis.`,
    conclusionCode: [concept(OWN_CODES, verdict, CONCLUSIONS[verdict])],
  });
  return { resourceType: "Bundle", type: "collection", entry: [report, ...observations, device] };
}
