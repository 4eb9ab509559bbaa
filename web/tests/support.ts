// What the tests share: a watched page, the command to compare with, and small scores.

import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { extname, join } from "node:path";
import { test as base, expect } from "@playwright/test";
import type { Page } from "@playwright/test";

export const ROOT = join(import.meta.dirname, "../..");

export interface Upload {
  name: string;
  mimeType: string;
  buffer: Buffer;
}

/** Opens the page. Any test fails if the page throws, logs an error, or sends anything anywhere. */
export const test = base.extend({
  page: async ({ page, baseURL }, use) => {
    const faults: string[] = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    await page.context().route("**", (route) => {
      const request = route.request();
      if (baseURL && request.url().startsWith(baseURL) && request.method() === "GET")
        return route.continue();
      faults.push(`${request.method()} ${request.url()}`);
      return route.abort();
    });
    await page.goto("./");
    await use(page);
    expect(faults).toEqual([]);
  },
});

export function upload(name: string, content: string | Uint8Array): Upload {
  return { name, mimeType: "application/octet-stream", buffer: Buffer.from(content) };
}

export function sample(name: string): Upload {
  return upload(name, readFileSync(join(ROOT, "samples", name)));
}

export async function choose(page: Page, ...files: Upload[]): Promise<void> {
  await page.getByLabel("Choose scores").setInputFiles(files);
}

/** Chooses from the drop-down list that has this label. */
export async function pick(page: Page, name: string, label: string): Promise<void> {
  await page.getByRole("combobox", { name }).selectOption({ label });
}

export async function download(page: Page): Promise<Upload> {
  const started = page.waitForEvent("download");
  await page.getByRole("link", { name: "Download" }).click();
  const file = await started;
  return upload(file.suggestedFilename(), readFileSync(await file.path()));
}

/** Saves a file in the test's own folder, and returns its path. */
export function saved(file: Upload): string {
  const path = test.info().outputPath(file.name);
  writeFileSync(path, file.buffer);
  return path;
}

export function fjs(...words: string[]): string {
  const command = process.env.FJS ?? join(ROOT, "target/release/fjs");
  return execFileSync(command, words, { encoding: "utf8", stdio: "pipe" });
}

/** The file that the command writes, in the format of the input. */
export function writtenByCommand(job: string, file: Upload, ...flags: string[]): Buffer {
  const output = test.info().outputPath(`command${extname(file.name)}`);
  fjs(job, saved(file), "-o", output, "--force", ...flags);
  return readFileSync(output);
}

/** A score of one bar in 4/4, from crotchets such as `E4 5/4`. The texts are XML. */
export function score(
  notes: string[],
  { title = "", part = "Voice", words = "1/1 = C" } = {},
): Upload {
  const note = (text: string): string => {
    const [, step = "", octave = "", lyric = ""] = /^(.)(.) ?(.*)$/.exec(text) ?? [];
    return `<note><pitch><step>${step}</step><octave>${octave}</octave></pitch><duration>1</duration>
      <type>quarter</type>${lyric && `<lyric><text>${lyric}</text></lyric>`}</note>`;
  };
  return upload(
    "song.musicxml",
    `<?xml version="1.0" encoding="UTF-8"?>
    <score-partwise version="4.0"><work><work-title>${title}</work-title></work>
    <part-list><score-part id="P1"><part-name>${part}</part-name></score-part></part-list>
    <part id="P1"><measure number="1"><attributes><divisions>1</divisions>
    <time><beats>4</beats><beat-type>4</beat-type></time><clef><sign>G</sign><line>2</line></clef></attributes>
    ${words && `<direction><direction-type><words>${words}</words></direction-type></direction>`}
    ${notes.map(note).join("")}</measure></part></score-partwise>`,
  );
}
