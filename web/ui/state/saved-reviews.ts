import { noticeOf } from "../../engine/error.ts";
import { fileStem } from "../../engine/exports/file-stem.ts";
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

/** Gives a saved review to the open recording that it was made of, and refuses it if there is none. */
export async function openReview(session: Session, file: File): Promise<void> {
  let saved: SavedReview;
  try {
    saved = await readReview(file);
  } catch (error) {
    session.alert.value = noticeOf(error);
    return;
  }
  const entry = [session.selected.value, ...session.entries.value].find(
    (candidate) => candidate?.last?.fingerprint === saved.recording.fingerprint,
  );
  if (!entry) {
    const message = `This review belongs to another recording, "${saved.recording.name}". Open that recording first, then the review.`;
    session.alert.value = { message };
    return;
  }
  if (entry.review.unsaved && !confirm("Replace your unsaved review with the saved one?")) return;
  session.alert.value = null;
  session.selected.value = entry;
  const current = { ...entry.settings, method: entry.analysis?.result.method };
  const names = Object.keys({ ...current, ...saved.settings }) as (keyof typeof current)[];
  if (names.some((name) => current[name] !== saved.settings[name]))
    await session.analyze(entry, saved.settings);
  if (!entry.analysis) return;
  entry.review.load(saved.marks, saved.note);
}
