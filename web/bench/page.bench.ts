// Measures the page's size, and its speed beside the command's. docs/web.md has the method.

import { readFileSync } from "node:fs";
import { expect, test } from "@playwright/test";
import type { Page } from "@playwright/test";
import { download, fjs, saved, upload } from "../tests/support";
import { compressedSizes } from "./size";

const ROUNDS = 9;
const SEMITONES: Record<string, number> = { C: 0, D: 2, E: 4, F: 5, G: 7, A: 9, B: 11 };
const RATIOS = "1/1 16/15 9/8 6/5 5/4 4/3 7/5 3/2 8/5 5/3 7/4 15/8".split(" ");

/** The score that FJS_BENCH_SCORE names, as plain MusicXML with a ratio on every note. */
function tunedScore(): string {
  const source = process.env.FJS_BENCH_SCORE;
  if (!source) throw new Error("Set FJS_BENCH_SCORE to a large MusicXML score in concert pitch.");
  const plain = test.info().outputPath("plain.musicxml");
  fjs("convert", source, "-o", plain);
  const xml = readFileSync(plain, "utf8").replace(/<note[ >].*?<\/note>/gs, (note) => {
    const step = SEMITONES[/<step>(.)/.exec(note)?.[1] ?? ""];
    if (step === undefined) return note;
    const ratio = RATIOS[(step + Number(/<alter>([^<]*)/.exec(note)?.[1] ?? 0) + 12) % 12] ?? "";
    const fingering = `<notations><technical><fingering>${ratio}</fingering></technical></notations>`;
    return note.replace(/<lyric|<\/note>/, `${fingering}$&`);
  });
  const tonic = "<direction><direction-type><words>1/1 = C</words></direction-type></direction>";
  return saved(upload("tuned.musicxml", xml.replace("</attributes>", `$&${tonic}`)));
}

/** The time from choosing the file to its link, and the longest that the page did not respond. */
async function timePage(page: Page, path: string): Promise<{ total: number; stall: number }> {
  const watch = await page.evaluateHandle(() => {
    const times = { start: 0, total: 0, stall: 0 };
    const link = document.querySelector("#download") as HTMLElement;
    addEventListener("change", () => (times.start = performance.now()), {
      capture: true,
      once: true,
    });
    const observer = new MutationObserver(() => {
      if (!link.hidden) times.total ||= performance.now() - times.start;
    });
    observer.observe(link, { attributes: true });
    let last = performance.now();
    setInterval(() => {
      if (times.start) times.stall = Math.max(times.stall, performance.now() - last);
      last = performance.now();
    }, 4);
    return times;
  });
  await page.locator("#scores").setInputFiles(path);
  await page.waitForFunction((times) => times.total > 0, watch, { polling: 250 });
  await page.locator(".pitch").first().waitFor();
  return watch.jsonValue();
}

function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;
}

test("the page's size and speed", async ({ browser }) => {
  const [path, output] = [tunedScore(), test.info().outputPath("command.musicxml")];
  const rounds = [];
  for (let round = 0; round < ROUNDS; round++) {
    // A new context has no compiled code in its cache, like a first visit.
    const page = await browser.newPage();
    await page.goto("./");
    await page.locator(".answer").waitFor();
    // Nobody chooses a file in less time than this.
    await page.waitForTimeout(2000);
    const start = performance.now();
    fjs("convert", path, "-o", output, "--force");
    const command = performance.now() - start;
    const first = await timePage(page, path);
    await page.waitForTimeout(500);
    const again = await timePage(page, path);
    rounds.push({ command, first: first.total, again: again.total, stall: first.stall });
    expect((await download(page)).buffer.equals(readFileSync(output))).toBe(true);
    await page.close();
  }
  const { page, renderer } = compressedSizes();
  console.log(`page: ${page} bytes compressed; renderer: ${renderer}`);
  for (const name of ["command", "first", "again"] as const) {
    const ratio = median(rounds.map((round) => round[name] / round.command));
    console.log(
      `${name}: ${median(rounds.map((round) => round[name])).toFixed(0)} ms, ${ratio.toFixed(2)} × the command`,
    );
  }
  console.log(`longest stall: ${Math.max(...rounds.map(({ stall }) => stall)).toFixed(0)} ms`);
});
