/** JSON: FHIR resources, or a bare list of numbers. */
import { AfscopeError } from "../error.ts";
import type { SamplesInput } from "../types.ts";
import { readFhir } from "./fhir.ts";
import { damaged, decodeText, MemoryFile, readDocument } from "./files.ts";
import type { SourceFile } from "./types.ts";

/** One value or, as in FHIR's bulk export, one on each line. */
function parseValues(text: string): unknown[] {
  try {
    return [JSON.parse(text)];
  } catch (error) {
    try {
      return text
        .trim()
        .split(/[\r\n]+/)
        .map((line): unknown => JSON.parse(line));
    } catch {
      throw damaged(
        `The JSON cannot be parsed (${error instanceof Error ? error.message.slice(0, 100) : error})`,
      );
    }
  }
}

export function readJson(file: SourceFile): (SamplesInput | SourceFile | AfscopeError)[] {
  const text = decodeText(readDocument(file));
  if (!text.includes("{")) return [MemoryFile.ofText(file.name, text.replace(/[[\],]/g, "\n"))];
  const found = readFhir(parseValues(text));
  if (found.length > 0) return found;
  if (text.includes('"resourceType"')) {
    throw new AfscopeError(
      "no-ecg",
      "This FHIR resource has no Observation with an ECG as sampled data. Export one that holds the waveform.",
    );
  }
  throw new AfscopeError(
    "unsupported-json",
    "Of JSON, afscope reads FHIR Observations and bare lists of numbers. Export the recording as CSV.",
  );
}
