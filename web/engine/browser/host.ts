import moduleUrl from "../../../build/wasm/afscope.wasm?url&no-inline";
import { AfscopeError, downloadFailed, noticeOf } from "../error.ts";
import type { Host, Response } from "../worker/protocol.ts";
import { browserProblem } from "./support.ts";

async function download(): Promise<ArrayBuffer> {
  const response = await fetch(moduleUrl).catch(() => undefined);
  const bytes = response?.ok ? await response.arrayBuffer().catch(() => undefined) : undefined;
  if (!bytes) throw downloadFailed();
  return bytes;
}

export const host: Host = {
  async compile() {
    // Not compileStreaming, which fails on a host that does not know the media type of .wasm files.
    return WebAssembly.compile(await download()).catch((error: Error) => {
      if (!/Content.Security.Policy|CSP|unsafe-eval/i.test(error.message)) throw downloadFailed();
      throw new AfscopeError(
        "blocked-by-policy",
        "This site's Content Security Policy forbids WebAssembly. Its script-src needs 'wasm-unsafe-eval'.",
      );
    });
  },

  start(onResponse) {
    const problem = browserProblem();
    if (problem) throw problem;
    const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
    worker.onmessage = (event: MessageEvent<Response>) => onResponse(event.data);
    worker.onmessageerror = () => onResponse({ error: noticeOf("its answer could not be read") });
    worker.onerror = (event) => {
      event.preventDefault();
      // A script that could not be fetched gives a bare event, without a message.
      onResponse({ error: noticeOf(event.message || downloadFailed()) });
    };
    return { post: (request) => worker.postMessage(request), end: () => worker.terminate() };
  },

  async postable(file) {
    if (typeof file === "string") {
      throw new AfscopeError("invalid-input", "A browser cannot open a path. Give a File or a Blob.");
    }
    const name = file instanceof File ? file.webkitRelativePath || file.name : "recording";
    return { name, inFolder: name.includes("/"), content: file };
  },
};
