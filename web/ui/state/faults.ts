import { downloadFailed } from "../../engine/error.ts";

/** Loads a part of the page that was left out of the first download. */
export async function onDemand<T>(load: () => Promise<T>): Promise<T> {
  try {
    return await load();
  } catch {
    throw downloadFailed();
  }
}
