import { AfscopeError, noticeOf } from "../../engine/error.ts";
import type { MethodName, Result, Span } from "../../engine/types.ts";
import { createWorkspace } from "../../engine/workspace.ts";
import { Cell, oneAtATime, watch, watchScoped } from "../base/cell.ts";
import { button } from "../base/controls.ts";
import { fill, h } from "../base/dom.ts";
import { HOUR_S } from "../base/format.ts";
import { beatsOf } from "../charts/beats.ts";
import type { TimeScale } from "../charts/drawing.ts";
import type { Viewer } from "../state/viewer.ts";
import { inBrief, METHODS } from "../wording.ts";
import { laneRow, methodLane } from "./lanes.ts";

/** Past this length the `atrial` method takes minutes, so it waits to be asked. */
const SLOW_FROM_S = HOUR_S;

/** A method's result, or words on why there is none yet. */
type Outcome = { result: Result; unread: Span[] } | { text: string; action?: string };

/** Why a method does not start by itself on a recording, if so. */
function heldBack(method: MethodName, { recording }: Result): Outcome | null {
  if (METHODS[method].needsWaveform && recording.kind === "rr")
    return { text: "Needs an ECG; this file has only intervals" };
  const slow = method === "atrial" && recording.durationS > SLOW_FROM_S;
  return slow ? { text: "Slow on a recording this long.", action: "Run it" } : null;
}

/** Runs methods in a worker of their own, so that the ECG stays at hand and stopping them disturbs nothing. */
function methodRunner(
  { entry }: Viewer,
  signal: AbortSignal,
  tell: (method: MethodName, outcome: Outcome) => void,
): (method: MethodName) => void {
  const queue: MethodName[] = [];
  const drain = oneAtATime(async () => {
    if (queue.length === 0 || signal.aborted) return;
    const workspace = createWorkspace();
    let opened: ReturnType<typeof entry.source> | undefined;
    for (let next = queue.shift(); next && !signal.aborted; next = queue.shift()) {
      const method = next;
      try {
        opened ??= entry.source(workspace, { signal });
        const found = (await opened)[entry.index];
        if (!found || found.name !== entry.name)
          throw new AfscopeError("read-failed", "The file has changed. Open it again.");
        if ("error" in found) throw new AfscopeError(found.error.code, found.error.message);
        const onProgress = (fraction: number): void =>
          tell(method, { text: `Analysing, ${Math.floor(fraction * 100)}%` });
        const analysis = await workspace.analyze(found, { ...entry.settings, method, signal, onProgress });
        tell(method, { result: analysis.result, unread: (await beatsOf(analysis)).unread });
      } catch (error) {
        if (!signal.aborted) tell(method, { text: noticeOf(error).message, action: "Try again" });
      }
    }
    workspace.close();
  });
  return (method) => {
    tell(method, { text: "Waiting" });
    queue.push(method);
    void drain();
  };
}

/** A button, and the lane of each other method that it shows. */
export function compareView(
  viewer: Viewer,
  width: Cell<number>,
  scaleNow: () => TimeScale,
): { toggle: HTMLElement; lanes: HTMLElement } {
  const { result } = viewer;
  const shown = new Cell(false);
  const lanes = h("div", "lanes");
  const toggle = button("Compare methods", () => {
    shown.value = !shown.value;
  });
  const others = (Object.keys(METHODS) as MethodName[]).filter((method) => method !== result.method);
  const outcomes = new Map(others.map((method) => [method, new Cell<Outcome>({ text: "" })]));

  watchScoped(viewer.scope, [shown], (scope) => {
    toggle.setAttribute("aria-pressed", String(shown.value));
    lanes.hidden = !shown.value;
    fill(lanes);
    if (!shown.value) return;
    const run = methodRunner(viewer, scope, (method, outcome) => {
      const cell = outcomes.get(method);
      if (cell) cell.value = outcome;
    });
    for (const [method, cell] of outcomes) {
      const held = heldBack(method, result);
      if ("text" in cell.value && held) cell.value = held;
      else if ("text" in cell.value) run(method);
      const row = h("div");
      lanes.append(row);
      watch(scope, [cell, width, viewer.zoom], () => {
        const outcome = cell.value;
        const status =
          "result" in outcome
            ? inBrief(outcome.result)
            : [
                outcome.text,
                " ",
                outcome.action && button(outcome.action, () => run(method), { look: "link" }),
              ];
        fill(
          row,
          laneRow(
            method,
            status,
            "result" in outcome && methodLane(outcome.result, outcome.unread, scaleNow()),
          ),
        );
      });
    }
  });
  return { toggle, lanes };
}
