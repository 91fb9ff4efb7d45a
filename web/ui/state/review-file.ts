import { AfscopeError } from "../../engine/error.ts";
import type { Settings } from "../../engine/types.ts";
import { MARK_STATUSES, type Mark } from "./review.ts";

const FORMAT = "afscope-review";
const VERSION = 1;
/** Far above a review of a month with an episode in every minute. */
const LARGEST_BYTES = 32 << 20;

/** A saved review. It holds every mark, so it reads the same after the methods have changed. */
export interface SavedReview {
  recording: { name: string; fingerprint: string; durationS: number };
  /** How the recording was read and analysed. */
  settings: Settings;
  marks: readonly Mark[];
  note: string;
}

export function writeReview(review: SavedReview, afscopeVersion: string): string {
  return `${JSON.stringify({ format: FORMAT, version: VERSION, afscope: afscopeVersion, ...review }, null, 2)}\n`;
}

/** Tells a review from a recording by its first bytes. */
export async function isReviewFile(file: Blob): Promise<boolean> {
  // A file that can't be read is left for the analysis to refuse by name.
  const head = await file
    .slice(0, 64)
    .text()
    .catch(() => "");
  return new RegExp(`^\\s*\\{\\s*"format"\\s*:\\s*"${FORMAT}"`).test(head);
}

type Fields = Record<string, unknown>;
const fieldsOf = (value: unknown): Fields =>
  typeof value === "object" && value !== null ? (value as Fields) : {};

function damaged(what: string): AfscopeError {
  return new AfscopeError(
    "review-damaged",
    `This review can't be opened: ${what}. Choose a file made by "Save review".`,
  );
}

function readMarks(value: unknown, durationS: number): Mark[] {
  if (!Array.isArray(value)) throw damaged("it lists no episodes");
  let reachedS = 0;
  return value.map((entry, i) => {
    const { startS, endS, status: statusText } = fieldsOf(entry);
    const status = MARK_STATUSES.find((known) => known === statusText);
    if (typeof startS !== "number" || typeof endS !== "number" || !status)
      throw damaged(`episode ${i + 1} is incomplete`);
    if (startS < reachedS || endS < startS || endS > durationS + 1)
      throw damaged(`episode ${i + 1} has impossible times`);
    reachedS = endS;
    return { startS, endS, status };
  });
}

/** Only the types are checked here; the analysis refuses a value that it does not know. */
function readSettings(value: unknown): Settings {
  const types: Record<string, string[]> = {
    method: ["string"],
    kind: ["string"],
    rateHz: ["number"],
    lead: ["string", "number"],
    column: ["string", "number"],
    unit: ["string"],
  };
  const given = fieldsOf(value);
  const known = Object.keys(types).filter((name) => types[name]?.includes(typeof given[name]));
  return Object.fromEntries(known.map((name) => [name, given[name]]));
}

export async function readReview(file: Blob): Promise<SavedReview> {
  if (file.size > LARGEST_BYTES) throw damaged("it is too large to be a review");
  let fields: Fields;
  try {
    fields = fieldsOf(JSON.parse(await file.text()));
  } catch {
    throw damaged("it is cut off, gone, or another kind of file");
  }
  if (fields.format !== FORMAT || typeof fields.version !== "number")
    throw damaged("it is another kind of file");
  if (fields.version > VERSION) {
    throw new AfscopeError(
      "review-too-new",
      "This review was saved by a newer afscope. Update afscope to open it.",
    );
  }
  const { name, fingerprint, durationS } = fieldsOf(fields.recording);
  if (typeof name !== "string" || typeof fingerprint !== "string" || typeof durationS !== "number") {
    throw damaged("it does not say which recording it is of");
  }
  return {
    recording: { name, fingerprint, durationS },
    settings: readSettings(fields.settings),
    marks: readMarks(fields.marks, durationS),
    note: typeof fields.note === "string" ? fields.note : "",
  };
}
