import { expect, test } from "@playwright/test";
import { choose, download, score } from "./support";

test("a converter that failed to load says so, and is loaded for the next file", async ({
  page,
  context,
}) => {
  await context.route("**/*.wasm", (route) => route.abort());
  await page.goto("./");
  await choose(page, score(["E4 5/4"]));
  await expect(page.locator("#messages .error")).toContainText("could not be loaded");
  await context.unrouteAll();
  await choose(page, score(["E4 5/4"]));
  expect((await download(page)).name).toBe("song.fjs.musicxml");
});

test("a renderer that failed to load costs only the preview", async ({ page, context }) => {
  await context.route("**/draw-*.js", (route) => route.abort());
  await page.goto("./");
  await choose(page, score(["E4 5/4"]));
  await expect(page.locator("#preview-note")).toContainText("could not be loaded");
  expect((await download(page)).name).toBe("song.fjs.musicxml");
});
