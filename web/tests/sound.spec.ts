import { expect } from "@playwright/test";
import type { Page } from "@playwright/test";
import { choose, score, test } from "./support";

/** With no other standard given, 1/1 = C lies a Pythagorean sixth below A at 440 Hz. */
const C4 = (440 * 16) / 27;
const CHORD = ["C4 1/1", "E4 5/4", "G4 3/2", "B4 15/8"];

interface Started {
  hz: number;
  time: number;
}

/** Records each oscillator that the page starts, and returns a way to read the record. */
async function listen(page: Page): Promise<() => Promise<Started[]>> {
  const record = await page.evaluateHandle(() => {
    const started: Started[] = [];
    window.OscillatorNode = class extends OscillatorNode {
      override start(time = 0): void {
        started.push({ hz: this.frequency.value, time });
        super.start(time);
      }
    };
    return started;
  });
  return () => record.jsonValue();
}

function near(frequencies: number[]): unknown[] {
  return frequencies.map((hz) => ({ hz: expect.closeTo(hz, 3), time: expect.any(Number) }));
}

test("the lattice has names, ratios and counts, and a click sounds a pitch", async ({ page }) => {
  await choose(page, score(["C4 1/1", "E5 5/4", "G4 3/2", "E3 5/4"]));
  const pitches = page.locator(".pitch");
  await expect(pitches).toHaveText(["E⁵ 5/4 2 notes", "C 1/1 1 note", "G 3/2 1 note"]);
  const [third, tonic, fifth] = await pitches.evaluateAll((all) =>
    all.map((one) => one.getBoundingClientRect().toJSON() as DOMRect),
  );
  expect([third?.x, fifth?.y]).toEqual([tonic?.x, tonic?.y]);
  const heard = await listen(page);
  await pitches.first().click();
  expect(await heard()).toEqual(near([(C4 * 5) / 4]));
});

for (const [tuning, ratios] of [
  ["Just", [1, 5 / 4, 3 / 2, 15 / 8]],
  ["Equal temperament", [0, 4, 7, 11].map((semitones) => 2 ** (semitones / 12))],
] as const) {
  test(`playback has the exact frequencies: ${tuning}`, async ({ page }) => {
    await choose(page, score(CHORD));
    const heard = await listen(page);
    await page.getByLabel(tuning, { exact: true }).check();
    await page.getByLabel("Tempo").fill("200");
    await page.getByRole("button", { name: "Play" }).click();
    await expect.poll(heard).toEqual(near(ratios.map((ratio) => C4 * ratio)));
    const times = (await heard()).map(({ time }) => time);
    expect(new Set(times).size).toBe(4);
    await expect(page.getByRole("button", { name: "Play" })).toBeVisible();
  });
}

test("the calculator names a ratio, a name or a sum, and sounds it", async ({ page }) => {
  const [input, answer] = [page.getByLabel("Ratio, name or sum"), page.locator("#answers")];
  await input.fill("M3^5 + m3_5");
  await expect(answer).toContainText(/P5 G4.*3\/2.*701\.955/);
  await input.fill("Eb4_5");
  await expect(answer).toContainText(/m3₅ E♭4₅.*6\/5.*315\.641/);
  const heard = await listen(page);
  await page.getByRole("button", { name: "Hear it" }).click();
  expect(await heard()).toEqual(near([C4, (C4 * 6) / 5]));
  await input.fill("maj3");
  await expect(answer).toContainText("The nearest that can be read is M3");
});

test("the calculator's link gives the same answer in a new tab", async ({ page, context }) => {
  await page.getByLabel("Ratio, name or sum").fill("11/9 + 3/2");
  await page.getByLabel("Above").fill("D4");
  await page.getByLabel("Named in").selectOption("Neutral FJS");
  await expect(page.locator("#answers")).toContainText(/n7¹¹.*11\/6/);
  await page.getByRole("link", { name: "Link to this answer" }).click();
  const other = await context.newPage();
  await other.goto(page.url());
  await expect(other.locator("#answers")).toHaveText(
    (await page.locator("#answers").textContent()) ?? "",
  );
});
