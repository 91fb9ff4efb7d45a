import { beatsCsv, episodesCsv } from "./csv.ts";
import { fhirBundle } from "./fhir.ts";
import type { ExportSource } from "./source.ts";
import { wfdbAnnotations } from "./wfdb.ts";

export type { ExportSource };
export type ExportFormat = "json" | "csv" | "wfdb" | "fhir";

export interface ExportFile {
  /** A name without folders that any file system accepts. */
  name: string;
  mediaType: string;
  /** The content, made piece by piece: a month of beats is over 100 MB of text. */
  chunks(): Iterable<Uint8Array<ArrayBuffer>>;
}

/** Leaves room for a suffix within the 255 bytes of a file name, at up to four bytes a character. */
const LONGEST_STEM = 56;

/** A recording's name without folders, extension, or characters that a file system or a shell treats specially. */
export function fileStem(recordingName: string): string {
  const base = recordingName.replace(/^.*[/\\]/s, "").replace(/(.)\.[a-z][a-z0-9]{0,5}$/i, "$1");
  const safe = base.replace(/[^\p{L}\p{M}\p{N} ._-]+/gu, "_").replace(/^[ .-]+/, "");
  const characters = [...safe];
  // Names of one batch tend to differ at their ends, so a long one loses its middle.
  if (characters.length > LONGEST_STEM) characters.splice(LONGEST_STEM / 2, characters.length - LONGEST_STEM);
  return characters.join("") || "recording";
}

/** The files of one export: two for `csv` (episodes, then beats), one for the others. */
export function exportFiles(format: ExportFormat, source: ExportSource): ExportFile[] {
  const stem = fileStem(source.result.recording.name);
  const text = (suffix: string, mediaType: string, pieces: () => Iterable<string>): ExportFile => ({
    name: stem + suffix,
    mediaType,
    *chunks() {
      for (const piece of pieces()) yield new TextEncoder().encode(piece);
    },
  });
  const json = (value: unknown): string[] => [`${JSON.stringify(value, null, 2)}\n`];
  switch (format) {
    case "json":
      return [
        text(".afscope.json", "application/json", () =>
          json({ ...source.result, reviewed: source.reviewed ?? undefined }),
        ),
      ];
    case "csv":
      return [
        text(".episodes.csv", "text/csv", () => episodesCsv(source)),
        text(".beats.csv", "text/csv", () => beatsCsv(source)),
      ];
    case "wfdb":
      return [
        { name: `${stem}.afs`, mediaType: "application/octet-stream", chunks: () => wfdbAnnotations(source) },
      ];
    case "fhir":
      return [text(".fhir.json", "application/fhir+json", () => json(fhirBundle(source)))];
  }
}
