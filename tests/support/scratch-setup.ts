import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Gives a run of Vitest or Playwright a folder for its files, and removes it afterward. */
export default function setUp(): () => void {
  const folder = mkdtempSync(join(tmpdir(), "afscope-test-"));
  process.env.AFSCOPE_SCRATCH = folder;
  return () => rmSync(folder, { recursive: true, force: true });
}
