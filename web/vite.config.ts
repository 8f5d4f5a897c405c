import { defineConfig } from "vite";

export default defineConfig({
  // Relative addresses let the site live in any folder of a host.
  base: "./",
  build: { assetsInlineLimit: 0 },
  worker: { format: "es" },
});
