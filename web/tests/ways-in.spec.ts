// Scores that state their pitches by signs or tunings, and not by ratios.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "@playwright/test";
import {
  ROOT,
  choose,
  download,
  pick,
  sample,
  score,
  test,
  upload,
  writtenByCommand,
} from "./support";
import type { Upload } from "./support";

function signsCase(name: string): Upload {
  return upload(name, readFileSync(join(ROOT, "tests/signs/cases", name)));
}

const tuned = signsCase("tuned.mscx");

test("a score tuned in cents is refused, with a cure that names the controls", async ({ page }) => {
  await choose(page, tuned);
  await expect(page.locator("#messages .error .cure")).toHaveText(
    "Under “Tunings in cents”, choose “Read as ratios” to keep these pitches, or else “Discard”.",
  );
  await expect(page.getByRole("link", { name: "Download" })).toBeHidden();
  await expect(page.locator("#listen")).toBeHidden();
});

for (const [choice, flags, ratios] of [
  ["Read as ratios", ["--from", "tuning"], ["5/4", "1/1", "3/2", "7/4"]],
  ["Discard", ["--ignore-tuning"], ["16/9", "1/1", "3/2", "81/64"]],
] as const) {
  test(`“${choice}” converts a tuned score as the command does`, async ({ page }) => {
    await choose(page, tuned);
    await pick(page, "Tunings in cents", choice);
    expect(await download(page)).toEqual(
      upload("tuned.fjs.mscx", writtenByCommand("convert", tuned, ...flags)),
    );
    await expect(page.locator(".pitch .ratio")).toHaveText([...ratios]);
  });
}

test("the prime limit bounds the ratios that tunings are read as", async ({ page }) => {
  const [limit, error] = [page.getByLabel("Prime limit"), page.locator("#messages .error")];
  await choose(page, tuned);
  await expect(limit).toBeHidden();
  await pick(page, "Tunings in cents", "Read as ratios");
  await limit.fill("5");
  await expect(error).toContainText(/primes up to 5.*allow larger primes under “Prime limit”/);
  await limit.fill("2");
  await expect(error).toContainText("under “Prime limit” is less than 3");
  await limit.fill("7");
  expect((await download(page)).buffer).toEqual(
    writtenByCommand("convert", tuned, "--from", "tuning", "--limit", "7"),
  );
});

test("the Helmholtz-Ellis sample converts as by the command, and is previewed", async ({
  page,
}) => {
  await page.getByRole("button", { name: "Helmholtz-Ellis signs" }).click();
  expect(await download(page)).toEqual(
    upload("heji.fjs.musicxml", writtenByCommand("convert", sample("heji.musicxml"))),
  );
  await expect(page.locator("#messages .note").first()).toContainText(
    /Helmholtz-Ellis notation.*choose the right notation under “Signs”/,
  );
  await expect(page.locator("#sheet .mark")).toHaveCount(8);
});

test("“Signs” reads plain notes as Johnston's", async ({ page }) => {
  const file = score(["C4", "E4", "A4"]);
  await choose(page, file);
  await pick(page, "Signs", "Johnston");
  expect((await download(page)).buffer).toEqual(
    writtenByCommand("convert", file, "--signs", "johnston"),
  );
  await expect(page.locator(".pitch .ratio")).toHaveText(["5/3", "5/4", "1/1"]);
});

test("a sign with no exact value names the notation that would give it one", async ({ page }) => {
  const xml = score(["E4"]).buffer.toString();
  const file = upload(
    "arrow.musicxml",
    xml.replace("</type>", "</type><accidental>natural-down</accidental>"),
  );
  await choose(page, file);
  await expect(page.locator("#messages .error")).toContainText(
    "choose “Helmholtz-Ellis” under “Signs”",
  );
  await pick(page, "Signs", "Helmholtz-Ellis");
  expect((await download(page)).buffer).toEqual(
    writtenByCommand("convert", file, "--signs", "heji"),
  );
});
