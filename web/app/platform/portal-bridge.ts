/** The postMessage protocol of the page in an iframe, as docs/embedding.md describes it. */
import { AfscopeError, noticeOf } from "../../engine/error.ts";
import type { Settings } from "../../engine/types.ts";
import type { AfscopeAnalyzer } from "../../ui/element.ts";

const PROTOCOL = 1;

interface PortalMessage {
  afscope?: unknown;
  type?: unknown;
  id?: unknown;
  input: Parameters<AfscopeAnalyzer["open"]>[0];
  settings?: Settings;
}

/** Only a whole http or https origin counts, so neither "*" nor "null" can be listed. */
function originsIn(entry: unknown): string[] {
  const origin = typeof entry === "string" ? entry.replace(/\/$/, "") : "";
  if (/^https?:\/\/[a-z0-9.:[\]-]+$/i.test(origin)) return [new URL(origin).origin];
  console.warn(`afscope: ${JSON.stringify(entry)} in embedding.json is not like "https://portal.example".`);
  return [];
}

async function listedOrigins(): Promise<string[]> {
  try {
    const { allowedOrigins } = await (await fetch("embedding.json", { cache: "no-cache" })).json();
    return allowedOrigins.flatMap(originsIn);
  } catch {
    console.warn("afscope: embedding.json could not be read, so no origin is answered.");
    return [];
  }
}

async function answer(analyzer: AfscopeAnalyzer, message: PortalMessage): Promise<object> {
  if (message.afscope !== PROTOCOL) {
    throw new AfscopeError(
      "unsupported-protocol",
      `This page speaks version ${PROTOCOL}. Send afscope: ${PROTOCOL}.`,
    );
  }
  if (message.type === "hello") return { type: "ready" };
  if (message.type !== "analyze")
    throw new AfscopeError("unknown-message", 'The type must be "hello" or "analyze".');
  if (typeof message.input !== "object" || message.input === null) {
    throw new AfscopeError("invalid-input", "The message has no input. Give files, samples or intervals.");
  }
  return { type: "results", results: await analyzer.open(message.input, message.settings) };
}

export function serveParent(analyzer: AfscopeAnalyzer): void {
  const listed = listedOrigins();
  const post = (origin: string, body: object) => parent.postMessage({ afscope: PROTOCOL, ...body }, origin);
  // Known once the parent has spoken from a listed origin. Until then, it is told nothing of any recording.
  let portal: string | undefined;

  addEventListener("message", async ({ source, origin, data }: MessageEvent<PortalMessage | null>) => {
    if (source !== parent || data?.afscope === undefined) return;
    if (!(await listed).includes(origin)) {
      console.warn(`afscope: ${origin} is not among the allowedOrigins of embedding.json.`);
      return;
    }
    portal = origin;
    const body = await answer(analyzer, data).catch((error) => ({ type: "error", error: noticeOf(error) }));
    post(origin, { id: data.id, ...body });
  });

  analyzer.addEventListener("afscope-result", (event) => {
    if (portal) post(portal, { type: "result", result: event.detail });
  });
  analyzer.addEventListener("afscope-review", (event) => {
    if (portal) post(portal, { type: "review", ...event.detail });
  });

  // The browser delivers only the one that is addressed to the parent's true origin.
  listed.then((origins) => {
    for (const origin of origins) post(origin, { type: "ready" });
  });
}
