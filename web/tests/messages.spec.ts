import { truncateSync } from "node:fs";
import { expect } from "@playwright/test";
import { choose, download, sample, saved, score, test, upload } from "./support";

test("a message gives the place, the cause, and a control that cures it", async ({ page }) => {
  await choose(page, score(["C4 1/1", "E4 4/3"]));
  const error = page.locator("#messages .error");
  await expect(error).toContainText(/Voice, bar 1, beat 2.*4\/3.*“Tolerance”/);
  await expect(error).not.toContainText("--");
  await expect(page.getByRole("link", { name: "Download" })).toBeHidden();
  await error.getByRole("button", { name: "Tolerance" }).click();
  await expect(page.getByLabel("Tolerance")).toBeFocused();
  await page.keyboard.type("120");
  await expect(page.locator("#status")).toContainText("2 of 2 notes tuned");
});

const BAD_FILES: [name: string, content: string | Uint8Array, cause: RegExp][] = [
  ["empty.musicxml", "", /empty/],
  ["scan.pdf", "%PDF-1.7", /a PDF/],
  ["cut.musicxml", sample("duo.musicxml").buffer.subarray(0, 9000), /ends|cut|closed/],
  ["broken.mscz", "PK\x03\x04 and no more", /zip|archive/],
  ["deep.musicxml", `<score-partwise>${"<a>".repeat(100_000)}`, /deep/],
];

for (const [name, content, cause] of BAD_FILES) {
  test(`${name} gets a cause and a cure, and the page goes on working`, async ({ page }) => {
    await choose(page, upload(name, content));
    await expect(page.locator("#messages .error")).toContainText(cause);
    await expect(page.locator("#messages .cure")).toBeVisible();
    await choose(page, score(["E4 5/4"]));
    expect((await download(page)).name).toBe("song.fjs.musicxml");
  });
}

test("a file past the page's limit is refused", async ({ page }) => {
  const path = saved(upload("huge.musicxml", ""));
  truncateSync(path, 257 * 2 ** 20);
  await page.getByLabel("Choose scores").setInputFiles(path);
  await expect(page.locator("#messages .error")).toContainText("larger than the 256 MiB");
});

test("an option that cannot be read is named, and withdraws the download", async ({ page }) => {
  await choose(page, score(["E4 5/4"]));
  await download(page);
  await page.getByLabel("1/1").fill("X");
  await expect(page.locator("#messages .error")).toContainText("under “1/1”");
  await expect(page.getByRole("link", { name: "Download" })).toBeHidden();
  await page.getByLabel("1/1").clear();
  await page.getByLabel("A Scala file").setInputFiles(upload("bad.scl", "a scale\nmany\n"));
  await expect(page.locator("#messages .error")).toContainText(/Line 2 of the scale.*“Scale”/);
});

test("HTML in a title, a part name or a file name stays text", async ({ page }) => {
  const html = (id: string): string => `<img id=${id} src=x onerror=alert(1)>`;
  const escaped = (id: string): string => html(id).replace("<", "&lt;");
  const texts = { title: escaped("title"), part: escaped("part") };
  await choose(page, { ...score(["E4 4/3"], texts), name: `${html("file")}.xml` });
  await expect(page.locator("#messages")).toContainText(html("part"));
  await expect(page.locator("#result-title")).toContainText(html("file"));
  await expect(page.locator("img[onerror]")).toHaveCount(0);
  await choose(page, score(["E4 5/4"], texts));
  await expect(page.locator("#sheet")).toContainText(html("title"));
  await expect(page.locator("#sheet")).toContainText(html("part"));
  await expect(page.locator("img[onerror]")).toHaveCount(0);
});
