import type { Findings, Result } from "../../engine/types.ts";
import { watch } from "../base/cell.ts";
import { button, note } from "../base/controls.ts";
import { type Child, fill, h } from "../base/dom.ts";
import { icon } from "../base/icons.ts";
import type { Viewer } from "../state/viewer.ts";
import { answerFor, type Figure, figuresFor, inBrief, readingLine, warningsFor } from "../wording.ts";
import { type Question, settingsForm } from "./settings-form.ts";

/** A green tick is kept for a recording with nothing to remark on. */
export function verdictSign({ rhythm }: Result, { verdict, episodes }: Findings): HTMLElement {
  if (verdict === "no-af" && (episodes.length > 0 || rhythm === "other"))
    return h("span", "sign remarks", icon("info"));
  return h(
    "span",
    `sign ${verdict}`,
    icon(({ af: "af", "no-af": "check", inconclusive: "question" } as const)[verdict]),
  );
}

/** The figures as a list. With `show`, one that has a place in the recording leads there. */
export function figureList(figures: Figure[], show?: (timeS: number) => void): HTMLElement {
  const item = ({ name, value, unit, detail, at }: Figure): Child =>
    h(
      "div",
      {},
      h("dt", {}, name),
      h("dd", "value", value, unit && h("span", "unit", ` ${unit}`)),
      detail &&
        h(
          "dd",
          "hint",
          at && show ? button(detail, () => show(at.startS), { look: "link", key: name }) : detail,
        ),
    );
  return h("dl", { class: "figures", "data-count": figures.length }, figures.map(item));
}

/** What was assumed in reading the file, in sight at all times, with the means to overrule it. */
function reading({ session, entry, result }: Viewer): HTMLElement {
  const { assumptions, leads, lead } = result.recording;
  const questions: Question[] = [...assumptions];
  const ask = (question: Question): void => {
    if (!questions.some(({ setting }) => setting === question.setting)) questions.push(question);
  };
  if (leads.length > 1) ask({ setting: "lead", value: lead ?? "", choices: leads });
  for (const setting of ["kind", "column", "lead", "unit"] as const)
    if (entry.settings[setting] !== undefined) ask({ setting });
  if (entry.settings.rateHz !== undefined) ask({ setting: "rate" });

  const text = readingLine(result);
  if (questions.length === 0) return h("p", "reading", text);
  return h(
    "details",
    "reading",
    h("summary", {}, `${text} `, h("span", "as-link", "Change how it is read")),
    settingsForm(session, entry, questions, "Analyse again"),
  );
}

export function answerView(viewer: Viewer): HTMLElement {
  const { result, entry } = viewer;
  const [words, figures] = [h("div", "answer-words"), h("div")];
  watch(viewer.scope, [entry.reviewed], () => {
    const { findings } = viewer;
    const { headline, meaning, limit } = answerFor(result, findings);
    const reviewed = entry.reviewed.value !== null;
    const { deviceVerdict } = result.recording;

    fill(
      words,
      verdictSign(result, findings),
      h(
        "div",
        "headline",
        h("p", "eyebrow", reviewed ? "Reviewed result" : "Automatic result"),
        h("h3", { "data-verdict": findings.verdict }, headline),
      ),
      h(
        "div",
        "stack tight",
        h("p", {}, meaning),
        h("p", "muted", limit),
        reviewed && h("p", "aside", h("strong", {}, "Before review: "), inBrief(result)),
        deviceVerdict &&
          h("p", "aside", h("strong", {}, "The device's own verdict: "), h("bdi", {}, deviceVerdict)),
      ),
    );
    fill(
      figures,
      figureList(figuresFor(result, findings), (timeS) => viewer.reveal(timeS)),
    );
  });
  return h(
    "section",
    "card answer",
    words,
    figures,
    h(
      "div",
      "answer-foot",
      warningsFor(result).map(({ message }) => note(message)),
      reading(viewer),
    ),
  );
}
