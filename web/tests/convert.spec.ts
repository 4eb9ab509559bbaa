import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "@playwright/test";
import type { Page } from "@playwright/test";
import { unzipSync } from "fflate";
import {
  ROOT,
  choose,
  download,
  fjs,
  pick,
  sample,
  saved,
  score,
  test,
  upload,
  writtenByCommand,
} from "./support";

for (const name of ["bach-prelude", "chorale", "dense-chords", "duo", "harmonic-series"]) {
  test(`${name} downloads byte for byte as the command writes it`, async ({ page }) => {
    const file = sample(`${name}.musicxml`);
    await choose(page, file);
    expect(await download(page)).toEqual(
      upload(`${name}.fjs.musicxml`, writtenByCommand("convert", file)),
    );
  });
}

test("a compressed score comes back compressed, and is previewed", async ({ page }) => {
  const path = test.info().outputPath("zipped.mxl");
  fjs("ratios", join(ROOT, "samples/duo.musicxml"), "-o", path);
  const file = upload("duo.mxl", readFileSync(path));
  await choose(page, file);
  const result = await download(page);
  expect(result.name).toBe("duo.fjs.mxl");
  expect(unzipSync(result.buffer)).toEqual(unzipSync(writtenByCommand("convert", file)));
  await expect(page.locator("#sheet .mark")).toHaveCount(35);
});

const select = (name: string, label: string) => (page: Page) => pick(page, name, label);
const OPTIONS: [flags: string[], set: (page: Page) => Promise<unknown>][] = [
  [["--key", "auto"], select("FJS key", "Fewest symbols")],
  [["--dialect", "neutral"], select("Dialect", "Neutral FJS")],
  [["--courtesy", "all"], select("Courtesy marks", "On every note")],
  [["--style", "stroke"], select("Style", "7/5")],
  [["--keep-ratios"], (page) => page.getByLabel("Keep the ratios").check()],
  [["--tonic", "C^5"], (page) => page.getByLabel("1/1").fill("C^5")],
];

test("each option converts again, as its flag does", async ({ page }) => {
  const file = sample("dense-chords.musicxml");
  await choose(page, file);
  await page.getByText("More options").click();
  let before = (await download(page)).buffer.toString();
  const flags = [];
  for (const [flag, set] of OPTIONS) {
    await set(page);
    flags.push(...flag);
    const after = (await download(page)).buffer.toString();
    expect(after, flag[0]).toBe(writtenByCommand("convert", file, ...flags).toString());
    expect(after, flag[0]).not.toBe(before);
    before = after;
  }
});

test("lines and a key of one's own are written as by the command", async ({ page }) => {
  const file = sample("duo.musicxml");
  await choose(page, file);
  await pick(page, "Lines", "Fewest symbols");
  expect((await download(page)).buffer).toEqual(
    writtenByCommand("convert", file, "--lines", "auto"),
  );
  await pick(page, "FJS key", "My own");
  await page.getByLabel("Key entries").fill("B5");
  const expected = writtenByCommand("convert", file, "--lines", "auto", "--key", "B5");
  expect((await download(page)).buffer).toEqual(expected);
});

test("a simple key is written as by the command, and is previewed", async ({ page }) => {
  const file = sample("bach-prelude.musicxml");
  await pick(page, "FJS key", "Simple");
  await choose(page, file);
  expect((await download(page)).buffer).toEqual(
    writtenByCommand("convert", file, "--key", "simple"),
  );
  await expect(page.locator("#sheet")).toContainText("FJS key: A5 E5 B5");
});

test("the library accepts every choice that the page offers", async ({ page }) => {
  await choose(page, score(["C4 1/1", "E4 5/4"]));
  await page.getByText("More options").click();
  for (const control of await page.locator("#settings select").all()) {
    for (let index = (await control.locator("option").count()) - 1; index >= 0; index--) {
      await control.selectOption({ index });
      await expect(page.locator("#results")).toHaveAttribute("aria-busy", "false");
      await expect(page.locator("#messages")).not.toContainText("something unknown");
    }
  }
});

test("a scale tunes a plain score, until it is removed", async ({ page }) => {
  await choose(page, score(["C4", "E4", "A4"]));
  await page.getByLabel("A Scala file").setInputFiles(sample("ptolemy.scl"));
  await expect(page.locator("#status")).toHaveText("3 of 3 notes tuned, 0 respelled, 2 marks.");
  await page.getByRole("button", { name: "Remove the scale" }).click();
  await expect(page.locator("#status")).toHaveText("0 of 3 notes tuned, 0 respelled, 0 marks.");
});

test("several files give a zip, and a bad one stops no other", async ({ page }) => {
  const [duo, chorale] = [sample("duo.musicxml"), sample("chorale.musicxml")];
  await choose(page, duo, upload("letter.musicxml", "Dear Sir"), { ...chorale, name: duo.name });
  const members = Object.entries(unzipSync((await download(page)).buffer));
  expect(members.map(([name, bytes]) => upload(name, bytes))).toEqual([
    upload("duo.fjs.musicxml", writtenByCommand("convert", duo)),
    upload("duo (2).fjs.musicxml", writtenByCommand("convert", chorale)),
  ]);
  await expect(page.locator("#status")).toContainText("2 without errors, 1 with");
  await expect(page.getByRole("button", { pressed: true })).toContainText("letter.musicxml");
});

test("a dropped file is converted", async ({ page }) => {
  const dataTransfer = await page.evaluateHandle(
    (text) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], "dropped.xml"));
      return transfer;
    },
    score(["E4 5/4"]).buffer.toString(),
  );
  await page.getByText("or drop them here").dispatchEvent("drop", { dataTransfer });
  expect((await download(page)).name).toBe("dropped.fjs.xml");
});

test("an FJS score goes back to ratios", async ({ page }) => {
  const file = upload("duo.musicxml", writtenByCommand("convert", sample("duo.musicxml")));
  await page.getByLabel("Back to ratios").check();
  await choose(page, file);
  expect(await download(page)).toEqual(
    upload("duo.ratios.musicxml", writtenByCommand("ratios", file)),
  );
});

test("check finds the sample's slips, and Fix mends them as the command does", async ({ page }) => {
  await page.getByRole("button", { name: "Slips to check" }).click();
  await expect(page.locator("#messages .error")).toHaveCount(3);
  await expect(page.locator("#messages .error").first()).toContainText(
    /Soprano, bar 3, beat 1.*press “Fix”/,
  );
  await page.getByRole("button", { name: "Fix" }).click();
  const path = saved(sample("slips.musicxml"));
  fjs("check", "--fix", path);
  expect(await download(page)).toEqual(upload("slips.fixed.musicxml", readFileSync(path)));
  await expect(page.locator("#status")).toHaveText("3 slips fixed; 0 errors and 0 warnings left.");
});

test("check compares a score with its source", async ({ page }) => {
  await page.getByLabel("Check", { exact: true }).check();
  await choose(page, score(["C4", "E4"]));
  await expect(page.locator("#status")).toContainText("0 errors");
  await page.getByLabel("The ratio score").setInputFiles(score(["C4 1/1", "E4 5/4"]));
  await expect(page.locator("#messages .error")).toContainText("Voice, bar 1, beat 2");
});
