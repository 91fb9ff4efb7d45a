import "afscope/element";

const analyzer = document.querySelector("afscope-analyzer");
const chart = /** @type {HTMLOutputElement} */ (document.querySelector("#chart"));

analyzer?.addEventListener("afscope-result", ({ detail }) => {
  chart.value = `${detail.recording.name}: ${detail.verdict}`;
});
analyzer?.addEventListener("afscope-review", ({ detail: { result, reviewed } }) => {
  chart.value = `${result.recording.name}: ${(reviewed ?? result).verdict} after review`;
});
