import { AfscopeError } from "../error.ts";

// biome-ignore format: one section of the module on each line
const NEEDS_SIMD_AND_EXCEPTIONS = new Uint8Array([
  0, 0x61, 0x73, 0x6d, 1, 0, 0, 0,
  1, 4, 1, 0x60, 0, 0,
  3, 2, 1, 0,
  // try { drop(i8x16.splat(0)) } catch_all {}
  10, 13, 1, 11, 0, 0x06, 0x40, 0x41, 0, 0xfd, 0x0f, 0x1a, 0x19, 0x0b, 0x0b,
]);

/** Why this browser cannot run the analysis, if it cannot. */
export function browserProblem(): AfscopeError | undefined {
  const hasWasm = typeof WebAssembly === "object" && WebAssembly.validate(NEEDS_SIMD_AND_EXCEPTIONS);
  if (hasWasm && typeof Worker === "function") return undefined;
  return new AfscopeError(
    "unsupported-browser",
    "This browser cannot run afscope: it lacks WebAssembly with SIMD and exceptions, or has it switched off. " +
      "Use Chrome or Edge 111, Firefox 115, Safari 16.4 or a later version, without a lockdown mode.",
  );
}
