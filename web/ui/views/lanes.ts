import type { Findings, Result, Span } from "../../engine/types.ts";
import { type Child, h } from "../base/dom.ts";
import type { TimeScale } from "../charts/drawing.ts";
import { lane } from "../charts/timeline.ts";
import type { Viewer } from "../state/viewer.ts";

export function laneRow(name: string, status: Child, drawing: Child): HTMLElement {
  return h("div", "lane", h("p", {}, h("strong", {}, name), " ", h("span", "muted", status)), drawing);
}

/** A strip that is classed as AF holds no mere brief run, however short it is. */
function episodesOf({ rhythm }: Result, { verdict, episodes }: Findings): Span[] {
  return rhythm !== null && verdict === "af"
    ? episodes.map((episode) => ({ ...episode, brief: false }))
    : episodes;
}

export function methodLane(result: Result, unread: Span[], scale: TimeScale): Child {
  return lane({ episodes: episodesOf(result, result), unreadable: unread }, scale);
}

/** The automatic findings and, once there are any, the reviewed ones beneath them. */
export function findingLanes({ result, findings, review, beats }: Viewer, scale: TimeScale): Child {
  const rejected = review.marks.value.filter((mark) => mark.status === "rejected");
  const reviewed = { episodes: episodesOf(result, findings), rejected, unreadable: beats.unread };
  return [
    laneRow("Automatic", result.method, methodLane(result, beats.unread, scale)),
    review.edited && laneRow("Reviewed", null, lane(reviewed, scale)),
  ];
}
