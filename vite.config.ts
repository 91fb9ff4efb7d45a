import { defineConfig } from "vite";

export default defineConfig({
  root: "web/app",
  base: "./",
  publicDir: "../../public",
  worker: { format: "es" },
  build: { outDir: "../../dist/site", emptyOutDir: true, target: "es2022", assetsInlineLimit: 0 },
});
