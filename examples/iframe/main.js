// Where dist/site is hosted. Its embedding.json must list this page's origin.
const AFSCOPE = new URL("http://localhost:8081/");

const frame = /** @type {HTMLIFrameElement} */ (document.querySelector("iframe"));
const input = /** @type {HTMLInputElement} */ (document.querySelector("input"));
const output = /** @type {HTMLOutputElement} */ (document.querySelector("output"));

addEventListener("message", ({ source, origin, data }) => {
  if (source !== frame.contentWindow || origin !== AFSCOPE.origin || data?.afscope !== 1) return;
  if (data.type === "ready") {
    input.disabled = false;
    output.value = "Ready.";
  } else if (data.type === "results") {
    output.value = data.results[0]?.verdict ?? data.results[0]?.error.message;
  } else if (data.type === "error") {
    output.value = data.error.message;
  }
});

input.addEventListener("change", () => {
  const message = { afscope: 1, type: "analyze", id: 1, input: [...(input.files ?? [])] };
  frame.contentWindow?.postMessage(message, AFSCOPE.origin);
});

frame.src = AFSCOPE.href;
