import { analyze } from "afscope";

const input = /** @type {HTMLInputElement} */ (document.querySelector("input"));
const progress = /** @type {HTMLProgressElement} */ (document.querySelector("progress"));
const output = /** @type {HTMLOutputElement} */ (document.querySelector("output"));
let controller = new AbortController();

document.querySelector("button")?.addEventListener("click", () => controller.abort());

input.addEventListener("change", async () => {
  controller = new AbortController();
  try {
    const { verdict, episodes } = await analyze(input.files ?? [], {
      signal: controller.signal,
      onProgress: (fraction) => {
        progress.value = fraction;
      },
    });
    output.value = `Verdict: ${verdict}. Episodes: ${episodes.length}.`;
  } catch (error) {
    output.value = /** @type {Error} */ (error).message;
  }
});
