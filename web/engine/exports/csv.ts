import { isoTime, parseClock } from "../clock.ts";
import type { Episode } from "../types.ts";
import { type ExportSource, spanCursor } from "./source.ts";

/** Few enough rows that a page can stay responsive between chunks. */
const ROWS_PER_CHUNK = 10_000;

/** Quotes text, and puts an apostrophe before what a spreadsheet would run as a formula. */
function textCell(text: string): string {
  // Spreadsheets set to another separator split at semicolons, tabs and line ends even inside quotes.
  const inert = text.replace(/[\t\r\n]/g, " ").replace(/(^|[;,])([\s"]*[=+\-@＝＋－＠])/g, "$1'$2");
  return /[",;]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** One row per automatic episode, then one per reviewed episode. */
export function* episodesCsv({ result, reviewed }: ExportSource): Iterable<string> {
  const clock = parseClock(result.recording.startTime);
  const row = (episode: Episode, origin: string): string =>
    `${[
      episode.startS.toFixed(3),
      episode.endS.toFixed(3),
      (episode.endS - episode.startS).toFixed(3),
      clock ? isoTime(clock, episode.startS) : "",
      episode.brief,
      episode.confidence?.toFixed(3) ?? "",
      episode.meanHr?.toFixed(1) ?? "",
      origin,
      result.method,
      textCell(result.recording.name),
    ].join(",")}\r\n`;
  yield "start_s,end_s,duration_s,start_time,brief,confidence,mean_hr_bpm,findings,method,recording\r\n";
  yield result.episodes.map((episode) => row(episode, "automatic")).join("");
  if (reviewed) yield reviewed.episodes.map((episode) => row(episode, "reviewed")).join("");
}

/** One row per beat. An interval that touches unreadable time is left empty, and so is the rhythm there. */
export function* beatsCsv({ result, beatsS, reviewed }: ExportSource): Iterable<string> {
  const nextUnreadable = spanCursor(result.unreadable);
  const labellers = [result, ...(reviewed ? [reviewed] : [])].map(({ episodes }) => spanCursor(episodes));
  let chunk = `time_s,rr_ms,readable,af${reviewed ? ",af_reviewed" : ""}\r\n`;
  for (let i = 0; i < beatsS.length; i++) {
    const timeS = beatsS[i] as number;
    const previousS = beatsS[i - 1];
    const whole = previousS !== undefined && (nextUnreadable(previousS + 1e-9)?.startS ?? timeS) >= timeS;
    const readable = (nextUnreadable(timeS + 1e-9)?.startS ?? timeS) >= timeS;
    chunk += `${timeS.toFixed(3)},${whole ? ((timeS - previousS) * 1000).toFixed(1) : ""},${readable}`;
    for (const nextEpisode of labellers) {
      const af = (nextEpisode(timeS)?.startS ?? Number.POSITIVE_INFINITY) <= timeS;
      chunk += af || readable ? `,${af}` : ",";
    }
    chunk += "\r\n";
    if ((i + 1) % ROWS_PER_CHUNK === 0) {
      yield chunk;
      chunk = "";
    }
  }
  yield chunk;
}
