import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { defineConfig } from "@playwright/test";

const folders = (process.env.PATH ?? "").split(delimiter);
const installed = folders.map((folder) => join(folder, "chromium")).find(existsSync);

export default defineConfig({
  testDir: "tests",
  reporter: "list",
  workers: 1,
  timeout: 90_000,
  expect: { timeout: 30_000 },
  // Without a Chromium on the path, Playwright uses its own, or says how to install it.
  use: { baseURL: "http://127.0.0.1:4174", launchOptions: { executablePath: process.env.CHROMIUM ?? installed } },
  webServer: { command: "vite preview --host 127.0.0.1 --port 4174 --strictPort", url: "http://127.0.0.1:4174" },
});
