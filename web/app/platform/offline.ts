import type { AfscopeAnalyzer } from "../../ui/element.ts";

function takeOver(waiting: ServiceWorker): Promise<boolean> {
  const { port1, port2 } = new MessageChannel();
  waiting.postMessage("take-over", [port2]);
  return new Promise((resolve) => {
    port1.onmessage = (event: MessageEvent<boolean>) => resolve(event.data);
  });
}

/** The page reloads only on this button, and never while a review is unsaved. */
function offerUpdate(analyzer: AfscopeAnalyzer, registration: ServiceWorkerRegistration): void {
  if (analyzer.querySelector("#update")) return;
  const words = new Text("A new version of afscope is ready. ");
  const button = Object.assign(document.createElement("button"), { type: "button", textContent: "Update" });
  const banner = Object.assign(document.createElement("p"), { id: "update", slot: "banner", role: "status" });
  banner.append(words, button);
  analyzer.append(banner);

  const reload = () => analyzer.unsaved || location.reload();
  button.addEventListener("click", async () => {
    const { waiting } = registration;
    if (analyzer.unsaved) {
      words.data = "Updating reloads the page. Save your review first. ";
    } else if (waiting) {
      const onChange = () => waiting.state === "activated" && reload();
      waiting.addEventListener("statechange", onChange);
      if (await takeOver(waiting)) return;
      waiting.removeEventListener("statechange", onChange);
      words.data = "afscope is open in another window. Close that one, then update. ";
    } else {
      reload();
    }
  });
}

/** Makes the site work offline, and offers each new version. */
export async function workOffline(analyzer: AfscopeAnalyzer): Promise<void> {
  // A browser may forbid service workers (plain http, a private window). The page then works online only.
  const registration = await navigator.serviceWorker?.register("service-worker.js").catch(() => undefined);
  if (!registration) return;
  const offerIfWaiting = () =>
    registration.waiting && registration.active && offerUpdate(analyzer, registration);
  const watchInstall = () => registration.installing?.addEventListener("statechange", offerIfWaiting);
  registration.addEventListener("updatefound", watchInstall);
  watchInstall();
  offerIfWaiting();
  // An installed app may stay open for weeks. Without a network, the next time will do.
  document.addEventListener(
    "visibilitychange",
    () => document.hidden || registration.update().catch(() => {}),
  );
}
