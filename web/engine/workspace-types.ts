import type {
  AnalyzeOptions,
  Findings,
  IntervalsInput,
  MethodName,
  Refusal,
  Result,
  SamplesInput,
  Span,
} from "./types.ts";

/** A recording found in the files given to a workspace. It stays valid when the worker restarts. */
export interface RecordingRef {
  id: number;
  name: string;
}

export interface Analysis {
  result: Result;
  /** Every detected beat. */
  beatsS: Float64Array;
  /** The method's evidence for AF at each beat, from 0 to 1; NaN where it could not judge. */
  scores: Float32Array;
  /** Whether each lead is in millivolts. */
  calibrated: boolean[];
  /** Identifies the recording by its content, whatever its name and the method. */
  fingerprint: string;
}

/** Samples of one lead. NaN marks a missing one. */
export interface Trace {
  startS: number;
  rateHz: number;
  samples: Float32Array;
}

export type ExampleName = "holter" | "strip" | "rr";

export interface MethodInfo {
  name: MethodName;
  needsWaveform: boolean;
}

/** Keeps recordings open in a worker, for a viewer that asks for one window at a time. */
export interface Workspace {
  /** Every method, the default first. */
  methods(): Promise<MethodInfo[]>;
  /**
   * Lists the recordings in files, folders' contents and archives, in order. A file that only lacks a setting
   * is listed too, and `analyze` refuses it until it is given one.
   */
  add(files: File[], options?: AnalyzeOptions): Promise<(RecordingRef | Refusal)[]>;
  addData(input: SamplesInput | IntervalsInput): Promise<RecordingRef>;
  /** Makes a synthetic recording with the simulator. */
  addExample(name: ExampleName): Promise<RecordingRef>;
  analyze(recording: RecordingRef, options?: AnalyzeOptions): Promise<Analysis>;
  /** The ECG in a window, as read by the recording's latest analysis, with baseline wander removed. */
  trace(recording: RecordingRef, lead: number, window: Span): Promise<Trace>;
  /** The median beat in a window; its `startS` is negative, counted from the R peak. Null without beats. */
  averageBeat(recording: RecordingRef, lead: number, window: Span): Promise<Trace | null>;
  /** The verdict and summary if exactly these spans were AF. */
  summarize(recording: RecordingRef, episodes: Span[]): Promise<Findings>;
  remove(recording: RecordingRef): void;
  /** Forgets every recording and ends the worker. */
  close(): void;
}
