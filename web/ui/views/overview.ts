import type { Span } from "../../engine/types.ts";
import { Cell, watch } from "../base/cell.ts";
import { button, card, enable, table } from "../base/controls.ts";
import { fill, h, svg, widthOf } from "../base/dom.ts";
import { duration, percent } from "../base/format.ts";
import { type Drag, onGestures, onKeys, type Point, pointIn } from "../base/gestures.ts";
import { lengthS, longest, overlaps, union, within } from "../base/spans.ts";
import { burdenBars, burdenBins, type Period, periodsFor } from "../charts/burden.ts";
import { AXIS_PX, bands, chart, GUTTER_PX, label, path, px, TimeScale } from "../charts/drawing.ts";
import { PLOT_TOP_PX, rateBackdrop, ratePlot, timelineKey } from "../charts/timeline.ts";
import type { Viewer } from "../state/viewer.ts";
import { compareView } from "./compare.ts";
import { dragEpisodeEdge, episodeHandles } from "./handles.ts";
import { findingLanes } from "./lanes.ts";

const PLOT_PX = 190;
const ZOOM_STEP = 3;
/** An episode narrower than this has no room for grips beside a tap. */
const GRIPS_FROM_PX = 48;

const SNAP_PX = 8;

/** Shows the moment under a tap. On a long recording an episode or a pause is too thin to hit, so a near miss counts. */
function pick(viewer: Viewer, scale: TimeScale, x: number, nearPauses: boolean): void {
  const around = { startS: scale.timeS(x - SNAP_PX), endS: scale.timeS(x + SNAP_PX) };
  const pause = nearPauses && longest(within(viewer.result.pauses, around));
  const mark = longest(within(viewer.review.marks.value, around));
  if (pause) viewer.jump(pause.startS);
  else if (mark && lengthS(mark) < lengthS(around)) viewer.choose(mark);
  else viewer.jump(scale.timeS(x));
}

const isZoomed = ({ zoom, whole }: Viewer): boolean => lengthS(zoom.value) < lengthS(whole) - 1e-6;

/** Pans when zoomed in; otherwise sweeps out a stretch to zoom into. */
function dragTimeline(viewer: Viewer, scale: TimeScale, from: Point, sweep: Cell<Span | null>): Drag {
  if (isZoomed(viewer)) {
    return {
      move: (to) =>
        viewer.zoomTo(scale.window.startS + (from.x - to.x) / scale.pxPerS, lengthS(scale.window)),
    };
  }
  const cancel = (): void => {
    sweep.value = null;
  };
  return {
    move(to) {
      sweep.value = {
        startS: scale.timeS(Math.max(scale.left, Math.min(from.x, to.x))),
        endS: scale.timeS(Math.min(scale.right, Math.max(from.x, to.x))),
      };
    },
    finish() {
      if (sweep.value) viewer.zoomTo(sweep.value.startS, lengthS(sweep.value));
      cancel();
    },
    cancel,
  };
}

function plotView(viewer: Viewer, width: Cell<number>, scaleNow: () => TimeScale): HTMLElement {
  const { scope, result, times, zoom, detail } = viewer;
  const [back, data, front] = [svg("g"), svg("g"), svg("g")];
  const [sweep, hoverX] = [new Cell<Span | null>(null), new Cell<number | null>(null)];
  const plot = h("div", {
    class: "plot",
    tabindex: 0,
    role: "slider",
    "aria-label":
      "Time shown in detail, on the heart-rate timeline. Arrow keys move it; plus and minus zoom.",
    "aria-valuemin": 0,
    "aria-valuemax": Math.ceil(viewer.whole.endS),
  });
  plot.style.height = `${PLOT_PX}px`;

  watch(scope, [width], () =>
    fill(plot, width.value > 0 && chart(width.value, PLOT_PX, null, back, data, front)),
  );
  watch(scope, [width, zoom], () =>
    fill(data, width.value > 0 && ratePlot(viewer.beats, result.pauses, times, scaleNow(), PLOT_PX)),
  );
  watch(scope, [width, zoom, viewer.review.marks, viewer.draft], () => {
    const episodes = union(viewer.marksIn(zoom.value).filter((mark) => mark.status !== "rejected"));
    fill(back, width.value > 0 && rateBackdrop(episodes, viewer.beats.unread, scaleNow(), PLOT_PX));
  });
  watch(scope, [width, zoom, detail, viewer.choice, viewer.review.marks, viewer.draft, sweep, hoverX], () => {
    plot.setAttribute("aria-valuenow", String(Math.round(detail.value.startS)));
    plot.setAttribute("aria-valuetext", times.moment(detail.value.startS));
    if (width.value === 0) return;
    const scale = scaleNow();
    const row = { scale, top: PLOT_TOP_PX, height: PLOT_PX - AXIS_PX - PLOT_TOP_PX };
    const hereX = px((scale.inside(detail.value.startS) + scale.inside(detail.value.endS)) / 2);
    const { chosen } = viewer;
    const x = hoverX.value;
    const onRight = x !== null && x > scale.right - 120;
    fill(
      front,
      !viewer.isStrip &&
        overlaps(detail.value, scale.window) && [
          path("here-area", bands([detail.value], scale, row.top, row.height, 1.5)),
          path("here", `M${hereX - 6} ${row.top - 9}h12l-6 8z`),
        ],
      sweep.value && path("here-area", bands([sweep.value], scale, row.top, row.height)),
      x !== null &&
        x >= scale.left && [
          path("axis", `M${px(x)} ${row.top}v${row.height}`),
          label(
            times.moment(scale.timeS(x)),
            x + (onRight ? -6 : 6),
            row.top + 12,
            onRight ? "end" : "start",
            "halo strong",
          ),
        ],
      chosen && lengthS(chosen) * scale.pxPerS >= GRIPS_FROM_PX && episodeHandles(viewer, row),
    );
  });

  const timeAt = ({ x }: Point): number => scaleNow().timeS(x);
  onGestures(plot, {
    tap: (at) => pick(viewer, scaleNow(), at.x, at.y > PLOT_PX - AXIS_PX - 2 * SNAP_PX),
    drag: (from, handle) =>
      dragEpisodeEdge(viewer, handle, timeAt) ?? dragTimeline(viewer, scaleNow(), from, sweep),
    zoom: (factor, at) => viewer.zoomBy(factor, timeAt(at)),
  });
  for (const type of ["pointermove", "pointerleave"] as const) {
    plot.addEventListener(type, (event) => {
      hoverX.value = type === "pointermove" && event.pointerType === "mouse" ? pointIn(plot, event).x : null;
    });
  }
  const move = (share: number) => () => viewer.show(detail.value.startS + share * lengthS(zoom.value), 0);
  onKeys(plot, {
    ArrowLeft: move(-0.02),
    ArrowRight: move(0.02),
    PageUp: move(-0.25),
    PageDown: move(0.25),
    Home: () => viewer.show(0),
    End: () => viewer.show(viewer.whole.endS),
    "+": () => viewer.zoomBy(ZOOM_STEP),
    "=": () => viewer.zoomBy(ZOOM_STEP),
    "-": () => viewer.zoomBy(1 / ZOOM_STEP),
  });
  return plot;
}

function burdenView(
  viewer: Viewer,
  period: Period,
  width: Cell<number>,
  scaleNow: () => TimeScale,
): HTMLElement {
  const { scope, entry, times } = viewer;
  const bins = new Cell<ReturnType<typeof burdenBins>>([]);
  const [bars, rows] = [
    h("div"),
    h("div", { class: "scroller", tabindex: 0, role: "group", "aria-label": `Burden by ${period}` }),
  ];
  const numbers = h(
    "details",
    "",
    h("summary", {}, h("strong", {}, `AF burden by ${period}`), " ", h("span", "as-link", "Table")),
    rows,
  );
  const drawTable = (): void => {
    const cells = bins.value.map((bin) => [bin.name, percent(bin.percent), duration(bin.readableS)]);
    fill(rows, numbers.open && table(["From", "Burden", "Readable"], cells));
  };
  numbers.addEventListener("toggle", drawTable);
  watch(scope, [entry.reviewed], () => {
    bins.value = burdenBins(period, times, viewer.findings.episodes, viewer.beats.unread);
    drawTable();
  });
  watch(scope, [bins, width, viewer.zoom], () =>
    fill(bars, width.value > 0 && burdenBars(bins.value, period, scaleNow())),
  );
  return h("div", "burden", numbers, bars);
}

/** The whole recording at a glance, and the way to any part of it. */
export function overview(viewer: Viewer): HTMLElement {
  const { scope, zoom, review } = viewer;
  const [body, lanes, key, hint] = [h("div", "stack tight"), h("div", "lanes"), h("div"), h("p", "hint")];
  const width = widthOf(scope, body);
  const scaleNow = (): TimeScale =>
    new TimeScale(zoom.value, GUTTER_PX, Math.max(width.value, GUTTER_PX + 1));
  const compare = compareView(viewer, width, scaleNow);
  const zoomOut = button("Zoom out", () => viewer.zoomBy(1 / ZOOM_STEP), {
    icon: "minus",
    look: "icon-only",
  });
  const zoomIn = button("Zoom in", () => viewer.zoomBy(ZOOM_STEP), { icon: "plus", look: "icon-only" });
  const all = button("Show all", () => viewer.zoomTo(0, viewer.whole.endS));

  watch(scope, [width, zoom, review.marks, viewer.entry.reviewed], () =>
    fill(lanes, findingLanes(viewer, scaleNow())),
  );
  watch(scope, [review.marks], () =>
    fill(
      key,
      timelineKey(
        viewer.result,
        review.marks.value.some((mark) => mark.status === "rejected"),
      ),
    ),
  );
  watch(scope, [zoom], () => {
    for (const control of [zoomOut, all]) enable(control, isZoomed(viewer));
    hint.textContent = isZoomed(viewer)
      ? `Showing ${duration(lengthS(zoom.value))} from ${viewer.times.moment(zoom.value.startS)}. Drag to pan.`
      : `${viewer.isStrip ? "" : "Pick a moment to see it below. "}Drag or pinch to zoom.`;
  });
  const allLanes = h("div", "lanes", lanes, compare.lanes);
  allLanes.addEventListener("click", (event) => {
    if ((event.target as Element).closest(".chart")) pick(viewer, scaleNow(), pointIn(body, event).x, false);
  });
  fill(
    body,
    plotView(viewer, width, scaleNow),
    allLanes,
    periodsFor(viewer.whole.endS).map((period) => burdenView(viewer, period, width, scaleNow)),
    h("div", "card-foot", key, hint),
  );
  const view = card("Heart rate", [compare.toggle, h("div", "joined", zoomOut, zoomIn, all)], body);
  view.querySelector("h3")?.append(h("span", "unit", " beat by beat, bpm"));
  return view;
}
