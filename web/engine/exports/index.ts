import { beatsCsv, episodesCsv } from "./csv.ts";
import { fhirBundle } from "./fhir.ts";
import { fileStem } from "./file-stem.ts";
import type { ExportSource } from "./source.ts";
import { wfdbAnnotations } from "./wfdb.ts";

export { type ExportSource, fileStem };
export type ExportFormat = "json" | "csv" | "wfdb" | "fhir";

export interface ExportFile {
  /** A name without folders that any file system accepts. */
  name: string;
  mediaType: string;
  /** The content, made piece by piece: a month of beats is over 100 MB of text. */
  chunks(): Iterable<Uint8Array<ArrayBuffer>>;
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
