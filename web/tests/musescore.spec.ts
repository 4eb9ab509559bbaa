import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "@playwright/test";
import { strToU8, unzipSync, zipSync } from "fflate";
import { choose, download, sample, test, upload, writtenByCommand } from "./support";
import type { Upload } from "./support";

const CONTAINER =
  '<container><rootfiles><rootfile full-path="choir.mscx"/></rootfiles></container>';
const plain = upload("choir.mscx", readFileSync(join(import.meta.dirname, "choir.mscx")));
const zipped = upload(
  "choir.mscz",
  zipSync({ "META-INF/container.xml": strToU8(CONTAINER), "choir.mscx": plain.buffer }),
);

/** Two builds may compress the same members differently. */
function contents({ name, buffer }: Upload): unknown {
  return name.endsWith(".mscz") ? unzipSync(buffer) : buffer.toString();
}

for (const file of [plain, zipped]) {
  test(`${file.name} downloads as the command writes it`, async ({ page }) => {
    await choose(page, file);
    const expected = upload(file.name, writtenByCommand("convert", file));
    expect(contents(await download(page))).toEqual(contents(expected));
  });

  test(`${file.name} keeps its format and its pitches, and says why it has no preview`, async ({
    page,
  }) => {
    await choose(page, file);
    await expect(page.locator("#preview-note")).toContainText("MuseScore’s own format");
    const pitches = await page.locator(".pitch").allTextContents();
    expect(pitches.join()).toContain("5/4");
    const result = await download(page);
    expect(result.name).toBe(file.name.replace(".", ".fjs."));
    await page.reload();
    await choose(page, result);
    await expect(page.locator("#status")).toContainText("already in the FJS");
    await expect(page.locator(".pitch")).toHaveText(pitches);
  });
}

test("the hymn's button gives the .mscz that the command writes", async ({ page }) => {
  await page.getByRole("button", { name: "MuseScore hymn" }).click();
  const expected = upload("hymn.mscz", writtenByCommand("convert", sample("hymn.mscz")));
  expect(contents(await download(page))).toEqual(contents(expected));
});

test("a file from MuseScore 2 gets a cure that needs no command", async ({ page }) => {
  await choose(page, upload("old.mscx", '<museScore version="2.06"><Score/></museScore>'));
  await expect(page.locator("#messages .cure")).toHaveText(
    "Open it in MuseScore 3 or 4, and save it again.",
  );
});

test("every sample's button gives a result", async ({ page }) => {
  for (const button of await page.locator("#samples button").all()) {
    await page.reload();
    await button.click();
    await expect(page.locator(".pitch").first()).toBeVisible();
  }
});
