import { noticeOf } from "../../engine/error.ts";
import { fileStem } from "../../engine/exports/file-stem.ts";
import type { Settings } from "../../engine/types.ts";
import { download } from "../base/dom.ts";
import type { Entry } from "./entry.ts";
import { readReview, type SavedReview, writeReview } from "./review-file.ts";
import type { Session } from "./session.ts";

export function saveReview(entry: Entry): void {
  const { analysis, review } = entry;
  if (!analysis) return;
  const { recording, method, version } = analysis.result;
  const saved: SavedReview = {
    recording: { name: recording.name, fingerprint: analysis.fingerprint, durationS: recording.durationS },
    settings: { ...entry.settings, method },
    marks: review.marks.value,
    note: review.note.value,
  };
  const content = new Blob([writeReview(saved, version)], { type: "application/json" });
  download(`${fileStem(recording.name)}.review.json`, content);
  review.markSaved();
}

function differ(a: Settings, b: Settings): boolean {
  return (Object.keys({ ...a, ...b }) as (keyof Settings)[]).some((name) => a[name] !== b[name]);
}

/** The open recording that a review was made of. */
async function recordingOf(
  session: Session,
  { recording, settings }: SavedReview,
): Promise<Entry | undefined> {
  const entries = [session.selected.value ?? [], session.entries.value].flat();
  const matches = (entry: Entry): boolean => entry.last?.fingerprint === recording.fingerprint;
  if (entries.some(matches)) return entries.find(matches);

  // A file whose rate or unit was set by hand is the same recording only once it is read the same way.
  const namesake = entries.find(
    (entry) => entry.recording && entry.name === recording.name && !entry.review.unsaved,
  );
  if (!namesake || !differ({ ...namesake.settings, method: settings.method }, settings)) return undefined;
  const before = namesake.settings;
  await session.analyze(namesake, settings);
  if (matches(namesake)) return namesake;
  await session.analyze(namesake, before);
  return undefined;
}

/** Gives a saved review to the open recording that it was made of, and refuses it if there is none. */
export async function openReview(session: Session, file: File): Promise<void> {
  let saved: SavedReview;
  try {
    saved = await readReview(file);
  } catch (error) {
    session.alert.value = noticeOf(error);
    return;
  }
  const entry = await recordingOf(session, saved);
  if (!entry) {
    const message = `This review belongs to another recording, "${saved.recording.name}". Open that recording first, then the review.`;
    session.alert.value = { message };
    return;
  }
  if (entry.review.unsaved && !confirm("Replace your unsaved review with the saved one?")) return;
  session.alert.value = null;
  session.selected.value = entry;
  if (differ({ ...entry.settings, method: entry.analysis?.result.method }, saved.settings)) {
    await session.analyze(entry, saved.settings);
  }
  if (entry.analysis) entry.review.load(saved.marks, saved.note);
}
