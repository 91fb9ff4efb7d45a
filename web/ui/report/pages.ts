import type { Span } from "../../engine/types.ts";
import { table } from "../base/controls.ts";
import { type Child, h } from "../base/dom.ts";
import { confidence, count, duration, NONE, rounded } from "../base/format.ts";
import { lengthS, longest, longestOf, windowAt } from "../base/spans.ts";
import { burdenBars, burdenBins, periodsFor } from "../charts/burden.ts";
import { chart, GUTTER_PX, TimeScale } from "../charts/drawing.ts";
import { paper, type Ruling, rowLengthS, STANDARD, scaleCaption } from "../charts/paper.ts";
import { rowFindings, type Sheet } from "../charts/rows.ts";
import { tachogram } from "../charts/tachogram.ts";
import { rateBackdrop, ratePlot, timelineKey } from "../charts/timeline.ts";
import type { Mark } from "../state/review.ts";
import type { Viewer } from "../state/viewer.ts";
import { figureList, verdictSign } from "../views/answer.ts";
import { findingLanes, laneRow } from "../views/lanes.ts";
import {
  answerFor,
  figuresFor,
  inBrief,
  NOT_A_DIAGNOSIS,
  readingLine,
  recordingLine,
  STATUS_NAMES,
  warningsFor,
} from "../wording.ts";

/** CSS fixes 96 pixels to the inch, so this prints at true scale. The width fits inside the margins of A4 and Letter. */
const RULING: Ruling = { ...STANDARD, pxPerMm: 96 / 25.4, widthMm: 185 };
const WIDTH_PX = Math.floor(RULING.widthMm * RULING.pxPerMm);
const PLOT_PX = 160;
const TACHOGRAM = { heightPx: 150, lengthS: 120 };
/** Past these counts a report grows too long to be read; it then keeps the longest episodes, and says so. */
const MOST_TABLE_ROWS = 100;
const MOST_ONSETS = 12;

function summary({ result, findings, entry, review }: Viewer): Child {
  const { headline, meaning, limit } = answerFor(result, findings);
  const reviewed = entry.reviewed.value !== null;
  const { deviceVerdict } = result.recording;
  const remark = (title: string, text: string): Child =>
    h("p", "remark", h("strong", {}, `${title}: `), text);
  return [
    h(
      "div",
      "finding",
      verdictSign(result, findings),
      h(
        "div",
        {},
        h("p", "eyebrow", reviewed ? "Reviewed result" : "Automatic result, not reviewed"),
        h("h2", {}, headline),
        h("p", {}, `${meaning} ${limit}`),
      ),
    ),
    figureList(figuresFor(result, findings)),
    reviewed && remark("Before review", inBrief(result)),
    deviceVerdict && remark("The device's own verdict", deviceVerdict),
    review.note.value.trim() && remark("Note", review.note.value),
    warningsFor(result).map(({ message }) => h("p", "hint", message)),
    h("p", "hint", readingLine(result)),
  ];
}

function overview(viewer: Viewer): Child {
  const { beats, times, result, findings, review, whole } = viewer;
  const unreadable = beats.unread;
  const scale = new TimeScale(whole, GUTTER_PX, WIDTH_PX);
  const rejected = review.marks.value.some((mark) => mark.status === "rejected");
  return h(
    "section",
    "keep",
    h("h2", {}, "Heart rate", h("span", "unit", " beat by beat, bpm")),
    chart(
      WIDTH_PX,
      PLOT_PX,
      "Heart rate over the whole recording",
      rateBackdrop(findings.episodes, unreadable, scale, PLOT_PX),
      ratePlot(beats, result.pauses, times, scale, PLOT_PX),
    ),
    findingLanes(viewer, scale),
    periodsFor(whole.endS).map((period) =>
      laneRow(
        `AF burden by ${period}`,
        null,
        burdenBars(burdenBins(period, times, findings.episodes, unreadable), period, scale),
      ),
    ),
    timelineKey(result, rejected),
  );
}

function episodeTable(viewer: Viewer): Child {
  const { times } = viewer;
  const marks = viewer.review.marks.value;
  const row = (mark: Mark): Child[] => {
    const episode = viewer.episodeOf(mark);
    return [
      String(marks.indexOf(mark) + 1),
      times.moment(mark.startS),
      times.moment(mark.endS),
      `${duration(lengthS(mark))}${episode?.brief ? " (brief)" : ""}`,
      rounded(episode?.meanHr ?? null),
      mark.status === "added" || episode?.confidence == null ? NONE : confidence(episode.confidence),
      STATUS_NAMES[mark.status],
    ];
  };
  const cut =
    marks.length > MOST_TABLE_ROWS &&
    ` the ${MOST_TABLE_ROWS} longest of ${marks.length}; the CSV export lists all`;
  return (
    marks.length > 0 && [
      h("h2", {}, "Episodes", h("span", "unit", cut)),
      table(
        ["No.", "Start", "End", "Length", "Mean bpm", "Confidence", "Status"],
        longestOf(marks, MOST_TABLE_ROWS).map(row),
      ),
    ]
  );
}

/** One window as a figure. A strip gets a drawing for each row, so that a page may break between them. */
async function excerpt(viewer: Viewer, title: string, window: Span, lead = viewer.mainLead): Promise<Child> {
  const draw = (sheet: Sheet): Child =>
    chart(
      sheet.width,
      sheet.height,
      title,
      sheet.content,
      sheet.rows.map((row) => rowFindings(row, viewer.review.marks.value, viewer.result.unreadable)),
    );
  const caption = (scale: string): Child =>
    h("p", "caption", h("strong", {}, title), h("span", "muted", scale));
  if (viewer.result.recording.kind === "rr") {
    return h(
      "div",
      "excerpt keep",
      caption("Intervals in ms"),
      draw(tachogram(viewer, window, WIDTH_PX, TACHOGRAM.heightPx)),
    );
  }
  const leads = [await viewer.leadTrace(lead, window)];
  const pieceS = 2 * rowLengthS(RULING);
  const pieces = Array.from({ length: Math.max(1, Math.ceil((lengthS(window) - 0.05) / pieceS)) }, (_, i) => {
    const startS = window.startS + i * pieceS;
    return draw(paper(viewer, leads, { startS, endS: Math.min(window.endS, startS + pieceS) }, RULING));
  });
  return h(
    "div",
    "excerpt",
    h("div", "keep", caption(scaleCaption(RULING, leads)), pieces[0]),
    pieces.slice(1),
  );
}

async function excerpts(viewer: Viewer): Promise<Child> {
  const { times, result, whole } = viewer;
  const isEcg = result.recording.kind === "ecg";
  const shown = viewer.paper.value.lead;
  const lead = shown === "all" ? viewer.mainLead : shown;
  if (viewer.isStrip) {
    const leads = shown === "all" ? [...result.recording.leads.keys()] : [lead];
    return [
      h("h2", {}, "ECG"),
      await Promise.all(leads.map((each) => excerpt(viewer, "The whole strip", whole, each))),
    ];
  }

  const windowS = isEcg ? 2 * rowLengthS(RULING) : TACHOGRAM.lengthS;
  const around = (timeS: number): Span => windowAt(timeS - 0.3 * windowS, windowS, whole.endS);
  const marks = viewer.review.marks.value;
  const onset = ({ startS }: Mark): string =>
    startS < 1 ? "under way as the recording starts" : `onset at ${times.moment(startS)}`;
  const standing = marks.filter((mark) => mark.status !== "rejected");
  const wanted = longestOf(standing, MOST_ONSETS).map((mark): [string, Span] => [
    `Episode ${marks.indexOf(mark) + 1}: ${onset(mark)}, lasting ${duration(lengthS(mark))}`,
    around(mark.startS),
  ]);
  const pause = longest(result.pauses);
  if (pause)
    wanted.push([
      `Longest pause: ${duration(lengthS(pause))} at ${times.moment(pause.startS)}`,
      around(pause.startS),
    ]);
  const quiet = viewer.quietStretch();
  const sample = windowAt(quiet ? (quiet.startS + quiet.endS - windowS) / 2 : 0, windowS, whole.endS);
  if (quiet || wanted.length === 0)
    wanted.push([`${quiet ? "Outside AF" : "The recording"}, at ${times.moment(sample.startS)}`, sample]);

  const figures: Child[] = [];
  for (const [title, window] of wanted) figures.push(await excerpt(viewer, title, window, lead));
  const cut =
    standing.length > MOST_ONSETS &&
    ` onsets of the ${MOST_ONSETS} longest of ${count(standing.length, "episode")}`;
  const heading = h("h2", {}, isEcg ? "ECG strips" : "Tachograms", h("span", "unit", cut));
  // Firefox would otherwise leave the heading alone at the foot of a page.
  return [h("div", "keep", heading, figures[0]), figures.slice(1)];
}

/** The report's content. `patient` is the place for details that the user may add. */
export async function reportPages(viewer: Viewer, patient: HTMLElement): Promise<HTMLElement> {
  const { result, isStrip } = viewer;
  const today = new Date().toLocaleDateString("en-GB", { dateStyle: "medium" });
  const made = `Made ${today} by afscope ${result.version} · method ${result.method}`;
  return h(
    "div",
    "pages",
    h("div", "masthead", h("h1", {}, "Heart rhythm report"), h("p", "muted", made)),
    patient,
    h("p", "subject", h("strong", {}, result.recording.name), " ", h("span", "muted", recordingLine(result))),
    summary(viewer),
    h("p", "notice", `${NOT_A_DIAGNOSIS} A clinician has to confirm any finding on an ECG.`),
    !isStrip && [overview(viewer), episodeTable(viewer)],
    await excerpts(viewer),
  );
}
