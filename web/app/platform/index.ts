import type { AfscopeAnalyzer } from "../../ui/element.ts";
import { openLaunchedFiles } from "./launched-files.ts";
import { workOffline } from "./offline.ts";
import { serveParent } from "./portal-bridge.ts";

/** Connects the page to what surrounds it: a portal's frame, or else the browser and the system. */
export function connectPlatform(analyzer: AfscopeAnalyzer): void {
  if (parent !== window) {
    serveParent(analyzer);
  } else {
    openLaunchedFiles(analyzer);
    workOffline(analyzer);
  }
}
