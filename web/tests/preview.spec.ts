import { expect } from "@playwright/test";
import { choose, download, score, test, upload } from "./support";
import type { Upload } from "./support";

// The counts are those in docs/performance.md.
const MARKS = {
  Chorale: 41,
  "Bach prelude": 79,
  Duo: 35,
  "Harmonic series": 19,
  "Dense chords": 46,
  "Key and line": 6,
};

for (const [name, marks] of Object.entries(MARKS)) {
  test(`the preview of ${name} has every mark`, async ({ page }) => {
    await page.getByRole("button", { name, exact: true }).click();
    await expect(page.locator("#sheet .vf-stavenote .mark")).toHaveCount(marks);
  });
}

test("the renderer is fetched only when there is a score to draw", async ({ page }) => {
  const isFetched = (): Promise<boolean> =>
    page.evaluate(() =>
      performance.getEntriesByType("resource").some(({ name }) => name.includes("/draw-")),
    );
  await expect(page.locator(".answer")).toBeVisible();
  await page.getByRole("button", { name: "MuseScore hymn" }).click();
  await expect(page.locator("#preview-note")).toContainText("MuseScore’s own format");
  expect(await isFetched()).toBe(false);
  await choose(page, score(["E4 5/4"]));
  await expect(page.locator("#sheet svg")).toBeVisible();
  expect(await isFetched()).toBe(true);
});

test("no mark is printed over a notehead or another mark", async ({ page }) => {
  await page.getByRole("button", { name: "Harmonic series", exact: true }).click();
  await expect(page.locator("#sheet .mark")).toHaveCount(19);
  const boxes = await page
    .locator("#sheet :is(.mark, .vf-notehead)")
    .evaluateAll((all) => all.map((drawn) => drawn.getBoundingClientRect().toJSON() as DOMRect));
  const overlap = (a: DOMRect, b: DOMRect): boolean =>
    a !== b && a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  expect(boxes).toHaveLength(19 + 32);
  expect(boxes.filter((one) => boxes.some((other) => overlap(one, other)))).toEqual([]);
});

test("the minus of a note on a line stands higher than its digit", async ({ page }) => {
  await choose(page, score(["E4 32/25"]));
  const mark = page.locator("#sheet .mark");
  await expect(mark).toHaveText(/^.−25$/);
  const lift = await mark.evaluate(
    (text: SVGTextElement) => text.getStartPositionOfChar(2).y - text.getStartPositionOfChar(1).y,
  );
  expect(lift).toBeGreaterThan(2);
});

test("a transposition line shows where it ends", async ({ page }) => {
  await page.getByRole("button", { name: "Key and line" }).click();
  await expect(page.locator("#sheet")).toContainText(/FJS key: F♯5 C♯5 B5.*loco/);
});

test("a long score is drawn when asked for, some bars at a time", async ({ page }) => {
  const xml = score(["C4 1/1", "E4 5/4", "G4 3/2", "C5 1/1"]).buffer.toString();
  const notes = /<note>.*<\/note>/s.exec(xml)?.[0] ?? "";
  const bars = Array.from(
    { length: 299 },
    (_, bar) => `<measure number="${bar + 2}">${notes}</measure>`,
  );
  await choose(page, upload("long.musicxml", xml.replace("</part>", `${bars.join("")}</part>`)));
  await page.getByRole("button", { name: "Draw the first bars" }).click();
  await expect(page.locator("#preview-note")).toContainText("The first 40 of 300 bars");
  await page.getByRole("button", { name: "Draw more bars" }).click();
  await expect(page.locator("#sheet .mark")).toHaveCount(80);
});

test("a score that the renderer would draw wrongly gets a reason instead", async ({ page }) => {
  const xml = score(["C4", "E4"]).buffer.toString();
  const key = "<key><key-step>E</key-step><key-alter>-1</key-alter></key>";
  await choose(page, upload("key.musicxml", xml.replace("<time>", `${key}<time>`)));
  await expect(page.locator("#preview-note")).toContainText("There is no preview, because");
  await expect(page.locator("#sheet")).toBeHidden();
  expect((await download(page)).name).toBe("key.fjs.musicxml");
});

test("a half-flat that the renderer leaves out is noticed", async ({ page }) => {
  const xml = score(["D4"]).buffer.toString().replace("</step>", "</step><alter>-0.5</alter>");
  await page.getByLabel("Check", { exact: true }).check();
  await choose(page, upload("unprinted.musicxml", xml));
  await expect(page.locator("#preview-note")).toContainText("would get a sharp or flat wrong");
  await choose(
    page,
    upload(
      "printed.musicxml",
      xml.replace("</type>", "</type><accidental>quarter-flat</accidental>"),
    ),
  );
  await expect(page.locator("#sheet svg")).toBeVisible();
});

function withNotations(notations: string): Upload {
  const xml = score(["B4"]).buffer.toString();
  return upload("song.musicxml", xml.replace("</type>", `$&<notations>${notations}</notations>`));
}

for (const sign of [
  '<other-notation type="single" smufl="accidentalLowerOneSeptimalComma"/>',
  '<technical><other-technical smufl="accSagittal5CommaDown"/></technical>',
  '<accidental-mark smufl="accidentalNaturalOneArrowDown">other</accidental-mark>',
]) {
  test(`a note is not drawn without its attached sign: ${sign}`, async ({ page }) => {
    await page.getByLabel("Check", { exact: true }).check();
    await choose(page, withNotations(sign));
    await expect(page.locator("#preview-note")).toContainText("accidentals truly");
    await expect(page.locator("#sheet")).toBeHidden();
  });
}

test("no bar number stands where it would be read as a mark", async ({ page }) => {
  await page.getByRole("button", { name: "Duo" }).click();
  await expect(page.locator("#sheet .measure-number").first()).toHaveText(/^[2-9]$/);
});
