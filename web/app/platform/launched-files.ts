import type { AfscopeAnalyzer } from "../../ui/element.ts";

declare global {
  interface Window {
    launchQueue?: { setConsumer(consumer: (launch: { files: FileSystemFileHandle[] }) => void): void };
  }
}

/** Opens the files that the system hands to the installed app, where the browser can do that. */
export function openLaunchedFiles(analyzer: AfscopeAnalyzer): void {
  window.launchQueue?.setConsumer(async ({ files }) => {
    if (files.length > 0) await analyzer.open(await Promise.all(files.map((handle) => handle.getFile())));
  });
}
