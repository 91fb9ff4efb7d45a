/** Tells a browser that cannot run the analysis so, before the element meets what that browser lacks. */
import { browserProblem } from "../../engine/browser/support.ts";

const problem = browserProblem();
if (problem) {
  const notice = document.createElement("p");
  notice.setAttribute("role", "alert");
  notice.textContent = problem.message;
  notice.style.cssText = "margin: 0; padding: 1rem; background: #fff3cd; color: #332701";
  document.body.prepend(notice);
}
