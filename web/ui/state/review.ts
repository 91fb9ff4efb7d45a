import type { Span } from "../../engine/types.ts";
import { Cell } from "../base/cell.ts";
import { lengthS, overlaps, subtract, union } from "../base/spans.ts";

export const MARK_STATUSES = ["automatic", "confirmed", "rejected", "resized", "added"] as const;
export type MarkStatus = (typeof MARK_STATUSES)[number];

/** An episode, and what the reviewer made of it. */
export interface Mark extends Span {
  status: MarkStatus;
}

/** What is left of an episode after a cut is dropped if it holds no more than a few beats. */
const SHORTEST_REMNANT_S = 3;

const byStart = (a: Span, b: Span): number => a.startS - b.startS;
const isDecided = (mark: Mark): boolean => mark.status !== "automatic";

function remnants(span: Span, status: MarkStatus, holes: Span[]): Mark[] {
  return subtract(span, holes)
    .filter((part) => lengthS(part) >= Math.min(SHORTEST_REMNANT_S, lengthS(span)))
    .map((part) => ({ ...part, status }));
}

/** A person's decisions about the episodes of one recording. Marks are always sorted and disjoint. */
export class Review {
  readonly marks = new Cell<readonly Mark[]>([]);
  readonly note = new Cell("");
  /** The state last written to a file, or read from one. */
  readonly saved = new Cell<{ marks: readonly Mark[] | null; note: string }>({ marks: null, note: "" });
  #undo: (readonly Mark[])[] = [];
  #redo: (readonly Mark[])[] = [];
  #automatic: readonly Span[] = [];

  /** Whether any episode was confirmed, rejected, resized or added. */
  get edited(): boolean {
    return this.marks.value.some(isDecided);
  }

  get unsaved(): boolean {
    const saved = this.saved.value;
    if (this.note.value !== saved.note) return true;
    return this.marks.value !== saved.marks && (this.edited || (saved.marks?.some(isDecided) ?? false));
  }

  /** The spans that stand as AF. */
  get episodes(): Span[] {
    return union(this.marks.value.filter((mark) => mark.status !== "rejected"));
  }

  get canUndo(): boolean {
    return this.#undo.length > 0;
  }

  get canRedo(): boolean {
    return this.#redo.length > 0;
  }

  /** Takes the episodes of a new analysis wherever the reviewer has not decided. */
  follow(automatic: readonly Span[]): void {
    const before = this.#automatic;
    this.#automatic = automatic;
    const same = (span: Span, i: number) =>
      span.startS === before[i]?.startS && span.endS === before[i]?.endS;
    if (automatic.length === before.length && automatic.every(same)) return;
    const decided = this.marks.value.filter(isDecided);
    // Time that was AF and has no mark now was trimmed away by the reviewer, which is a decision too.
    const trimmed = before.flatMap((span) => subtract(span, this.marks.value));
    const taken = union([...decided, ...trimmed]);
    this.#undo = [];
    this.#redo = [];
    this.marks.value = [...decided, ...automatic.flatMap((span) => remnants(span, "automatic", taken))].sort(
      byStart,
    );
  }

  decide(mark: Mark, status: "confirmed" | "rejected"): Mark {
    if (mark.status === status) return mark;
    const decided = { ...mark, status };
    this.#commit(this.marks.value.map((other) => (other === mark ? decided : other)));
    return decided;
  }

  /** Adds an episode, or moves the ends of `old`. It absorbs the episodes that it overlaps. */
  place(span: Span, old?: Mark): Mark {
    const others = this.marks.value.filter((mark) => mark !== old);
    const absorbed = others.filter((mark) => mark.status !== "rejected" && overlaps(mark, span));
    const status = !old || old.status === "added" ? "added" : "resized";
    const placed: Mark = { ...(union([span, ...absorbed])[0] as Span), status };
    const kept = others.flatMap((mark) =>
      overlaps(mark, placed) ? remnants(mark, mark.status, [placed]) : mark,
    );
    this.#commit([...kept, placed].sort(byStart));
    return placed;
  }

  undo(): void {
    this.#step(this.#undo, this.#redo);
  }

  redo(): void {
    this.#step(this.#redo, this.#undo);
  }

  /** Takes over a saved review, as one step that can be undone. */
  load(marks: readonly Mark[], note: string): void {
    this.#commit(marks);
    this.note.value = note;
    this.markSaved();
  }

  markSaved(): void {
    this.saved.value = { marks: this.marks.value, note: this.note.value };
  }

  #commit(marks: readonly Mark[]): void {
    this.#undo.push(this.marks.value);
    this.#redo = [];
    this.marks.value = marks;
  }

  #step(from: (readonly Mark[])[], to: (readonly Mark[])[]): void {
    const marks = from.pop();
    if (!marks) return;
    to.push(this.marks.value);
    this.marks.value = marks;
  }
}
