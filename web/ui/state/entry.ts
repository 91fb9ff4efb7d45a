import type { Control, Findings, Notice, Refusal, Settings } from "../../engine/types.ts";
import type { Analysis, RecordingRef, Workspace } from "../../engine/workspace-types.ts";
import { Cell } from "../base/cell.ts";
import type { Beats } from "../charts/beats.ts";
import { type Mark, Review } from "./review.ts";

/** Puts what the user gave into a workspace. It can be run again, on the same workspace or another. */
export type Source = (workspace: Workspace, control: Control) => Promise<(RecordingRef | Refusal)[]>;

export type EntryState =
  | { phase: "waiting" | "running" | "stopped" }
  | { phase: "failed"; error: Notice }
  | { phase: "done"; analysis: Analysis; beats: Beats };

/** One recording in the list, or one file that was refused. */
export class Entry {
  readonly name: string;
  /** Null for a refused file. */
  readonly recording: RecordingRef | null;
  readonly source: Source;
  /** Its place in what the source yields. */
  readonly index: number;
  readonly state: Cell<EntryState>;
  /** The findings after review; null while nothing is edited. */
  readonly reviewed = new Cell<Findings | null>(null);
  /** The marks that `reviewed` was worked out from. */
  summarized: readonly Mark[] | null = null;
  review = new Review();
  settings: Settings;
  /** The latest analysis that succeeded. It outlives a later one that fails. */
  last: { settings: Settings; fingerprint: string; durationS: number } | null = null;

  constructor(found: RecordingRef | Refusal, source: Source, index: number, settings: Settings) {
    this.name = found.name;
    this.recording = "error" in found ? null : found;
    this.source = source;
    this.index = index;
    this.settings = settings;
    this.state = new Cell<EntryState>(
      "error" in found ? { phase: "failed", error: found.error } : { phase: "waiting" },
    );
  }

  get analysis(): Analysis | null {
    const state = this.state.value;
    return state.phase === "done" ? state.analysis : null;
  }

  /** The reviewed findings if there are any, else the automatic ones. */
  get findings(): Findings | null {
    return this.analysis && (this.reviewed.value ?? this.analysis.result);
  }

  accept(analysis: Analysis): void {
    const { durationS } = analysis.result.recording;
    // Another rate or unit moves every beat, so the marks would point at the wrong time.
    if (this.last && Math.abs(this.last.durationS - durationS) > 1e-3) this.review = new Review();
    this.last = { settings: this.settings, fingerprint: analysis.fingerprint, durationS };
    this.review.follow(analysis.result.episodes);
    this.summarized = null;
  }
}
