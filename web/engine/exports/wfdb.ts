import { type ExportSource, findingsOf } from "./source.ts";

// Annotation codes of the MIT format.
const NORMAL = 1;
const NOISE = 14;
const NOTE = 22;
const RHYTHM = 28;
const SKIP = 59;
const SUBTYPE = 61;
const AUX = 63;

/** A word holds a step of ten bits; a longer one needs a SKIP, which holds 31. */
const LONGEST_STEP = 1023;
const LONGEST_SKIP = 2 ** 31 - 1;
const UNREADABLE_SUBTYPE = 0x3ff;
/** Intervals that were never counted in samples are written in milliseconds. */
const FALLBACK_RATE_HZ = 1000;
const WORDS_PER_CHUNK = 1 << 16;

interface Mark {
  timeS: number;
  code: number;
  subtype?: number;
  aux?: string;
}

class AnnotationWriter {
  words: number[] = [];
  #sample = 0;
  readonly #rateHz: number;

  constructor(rateHz: number) {
    this.#rateHz = rateHz;
  }

  write({ timeS, code, subtype, aux }: Mark): void {
    let step = Math.max(0, Math.round(timeS * this.#rateHz) - this.#sample);
    this.#sample += step;
    while (step > LONGEST_STEP) {
      const skip = Math.min(step, LONGEST_SKIP);
      this.words.push(SKIP << 10, skip >>> 16, skip & 0xffff);
      step -= skip;
    }
    this.words.push((code << 10) | step);
    if (subtype) this.words.push((SUBTYPE << 10) | subtype);
    if (!aux) return;
    this.words.push((AUX << 10) | aux.length);
    for (let i = 0; i < aux.length; i += 2) this.words.push(aux.charCodeAt(i) | (aux.charCodeAt(i + 1) << 8));
  }

  /** The words written since the last call, little-endian. */
  take(): Uint8Array<ArrayBuffer> {
    const view = new DataView(new ArrayBuffer(2 * this.words.length));
    for (const [i, word] of this.words.entries()) view.setUint16(2 * i, word, true);
    this.words = [];
    return new Uint8Array(view.buffer);
  }
}

/** Changes of rhythm and of signal quality, in order. */
function changes(source: ExportSource, rateHz: number): Mark[] {
  const { episodes } = findingsOf(source);
  const { recording, unreadable } = source.result;
  const startsInAf = Math.round((episodes[0]?.startS ?? 1) * rateHz) === 0;
  const marks: Mark[] = startsInAf ? [] : [{ timeS: 0, code: RHYTHM, aux: "(N" }];
  for (const { startS, endS } of episodes) {
    marks.push({ timeS: startS, code: RHYTHM, aux: "(AFIB" });
    if (endS < recording.durationS) marks.push({ timeS: endS, code: RHYTHM, aux: "(N" });
  }
  for (const { startS, endS } of unreadable) {
    marks.push({ timeS: startS, code: NOISE, subtype: UNREADABLE_SUBTYPE });
    if (endS < recording.durationS) marks.push({ timeS: endS, code: NOISE });
  }
  return marks.sort((a, b) => a.timeS - b.timeS);
}

/** An annotation file: beats, `(AFIB` and `(N` rhythm marks, and noise marks around unreadable time. */
export function* wfdbAnnotations(source: ExportSource): Iterable<Uint8Array<ArrayBuffer>> {
  const rateHz = source.result.recording.sampleRateHz ?? FALLBACK_RATE_HZ;
  const writer = new AnnotationWriter(rateHz);
  writer.write({ timeS: 0, code: NOTE, aux: `## time resolution: ${Number(rateHz.toPrecision(12))}` });
  const marks = changes(source, rateHz);
  let next = 0;
  const writeMarksUpTo = (timeS: number): void => {
    for (let mark = marks[next]; mark && mark.timeS <= timeS; mark = marks[++next]) writer.write(mark);
  };
  for (let i = 0; i < source.beatsS.length; i++) {
    const timeS = source.beatsS[i] as number;
    writeMarksUpTo(timeS);
    writer.write({ timeS, code: NORMAL });
    if (writer.words.length >= WORDS_PER_CHUNK) yield writer.take();
  }
  writeMarksUpTo(Number.POSITIVE_INFINITY);
  writer.words.push(0);
  yield writer.take();
}
