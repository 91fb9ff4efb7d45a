import type { Openable } from "../core/core.ts";
import type { Source } from "../documents/types.ts";
import { noticeOf } from "../error.ts";

/** Past this, files from archives are let go once listed, and unpacked again when their turn comes. */
const MOST_HELD_BYTES = 128 * 2 ** 20;

/** A source in a list, which need not be in memory. One that can no longer be had loads as a refusal. */
export interface Listed {
  name: string;
  type: Openable["type"];
  load(): Promise<Openable>;
}

export function held(source: Openable): Listed {
  return { name: source.name, type: source.type, load: async () => source };
}

function released(name: string, again: () => Promise<Source>): Listed {
  const refuse = (error: unknown): Source => ({ name, type: "refusal", error: noticeOf(error) });
  return { name, type: "file", load: () => again().catch(refuse) };
}

export async function listingOf(
  sources: AsyncIterable<Source>,
  mostHeldBytes = MOST_HELD_BYTES,
): Promise<Listed[]> {
  const listing: Listed[] = [];
  let bytes = 0;
  for await (const source of sources) {
    const unpacked = source.type === "file" ? source.unpacked : undefined;
    bytes += unpacked?.bytes ?? 0;
    // The first is needed next, whatever its size.
    const isLetGo = unpacked && bytes > mostHeldBytes && listing.length > 0;
    listing.push(isLetGo ? released(source.name, unpacked.again) : held(source));
  }
  return listing;
}
