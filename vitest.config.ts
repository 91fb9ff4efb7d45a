import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["tests/{web,data,package}/**/*.test.ts"],
    globalSetup: "tests/support/scratch-setup.ts",
    // Generous, so that a busy machine fails no test. Speed is the benchmark's business.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
