import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { defineConfig } from "@playwright/test";

const onPath = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, "chromium"));
/** With neither, Playwright uses the browser that `npx playwright install chromium` fetches. */
const executablePath = process.env.FJS_CHROMIUM ?? onPath.find((path) => existsSync(path));
const PORT = 4719;
/** The page is served under a path, since it must not depend on being at the root. */
const PATH = "/some/path/";

export default defineConfig({
  projects: [
    { name: "tests", testDir: "tests" },
    { name: "bench", testDir: "bench", testMatch: "*.bench.ts", timeout: 300_000 },
  ],
  forbidOnly: true,
  workers: 1,
  reporter: "list",
  timeout: 90_000,
  expect: { timeout: 30_000 },
  use: {
    baseURL: `http://127.0.0.1:${PORT}${PATH}`,
    launchOptions: {
      args: ["--disable-gpu", "--disable-quic"],
      ...(executablePath && { executablePath }),
    },
  },
  webServer: {
    command: `vite preview --host 127.0.0.1 --port ${PORT} --strictPort --base ${PATH}`,
    url: `http://127.0.0.1:${PORT}${PATH}`,
  },
});
