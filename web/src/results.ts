// Says what a job did, and offers its files.

import { button, counted, element, find } from "./dom";
import { showMessages } from "./messages";
import type { Job, Message, Report, Summary } from "./protocol";

export interface Result extends Report {
  file: File;
  job: Job;
  outputName: string;
}

const title = find("result-title", HTMLElement);
const status = find("status", HTMLElement);
const download = find("download", HTMLAnchorElement);
const fix = find("fix", HTMLButtonElement);
const list = find("files", HTMLElement);
const messages = find("messages", HTMLElement);
const SUFFIXES: Record<Job, string> = {
  convert: "fjs",
  ratios: "ratios",
  check: "fixed",
  fix: "fixed",
};

/** `song.fjs.mscz` for `song.mscz`, with a number if that name is taken. */
export function outputName(input: string, job: Job, taken: string[]): string {
  const [, stem = input, extension = ""] = /^(.+?)(\.[^.]+)?$/.exec(input) ?? [];
  for (let copy = 1; ; copy++) {
    const name = `${stem}${copy > 1 ? ` (${copy})` : ""}.${SUFFIXES[job]}${extension}`;
    // Windows and macOS would unpack names that differ only in case onto one file.
    if (!taken.some((other) => other.toLowerCase() === name.toLowerCase())) return name;
  }
}

function count(result: Result, severity: Message["severity"]): number {
  return result.messages.filter((message) => message.severity === severity).length;
}

function conversionInWords({
  notes,
  tuned,
  respelled,
  marks,
  key_entries,
  lines,
}: Summary): string {
  const isNotated = tuned === 0 && marks + key_entries + lines > 0;
  const all = counted(notes, "note");
  const words = [
    isNotated ? `${all} already in the FJS` : `${tuned.toLocaleString("en")} of ${all} tuned`,
  ];
  words.push(`${respelled.toLocaleString("en")} respelled`, counted(marks, "mark"));
  if (key_entries) words.push(counted(key_entries, "key entry", "key entries"));
  if (lines) words.push(counted(lines, "line"));
  return `${words.join(", ")}.`;
}

function inWords(result: Result): string {
  const { job, summary, checked, output } = result;
  const errors = counted(count(result, "error"), "error");
  if (summary && job === "ratios") return `Ratios written for ${counted(summary.notes, "note")}.`;
  if (summary) return conversionInWords(summary);
  if (!checked) return `Stopped by ${errors}.`;
  const found = `${errors} and ${counted(count(result, "warning"), "warning")}`;
  if (output) return `${counted(checked.fixed, "slip")} fixed; ${found} left.`;
  const words = [`${found} in ${counted(checked.notes, "note")}.`];
  if (job === "fix" && hasSlips(result))
    words.push("Nothing was fixed, since there is no one right answer.");
  if (!checked.compared)
    words.push(
      "It has no ratios to go by: for a full check, give its source under “Compare with”.",
    );
  return words.join(" ");
}

function hasSlips(result: Result): boolean {
  return Boolean(result.checked) && count(result, "error") + count(result, "warning") > 0;
}

/** Withdraws the download, so that nobody saves a file that the options no longer describe. */
export function showWorking(files: File[]): void {
  find("guide", HTMLElement).hidden = true;
  find("results", HTMLElement).ariaBusy = "true";
  title.textContent = files.length === 1 ? (files[0]?.name ?? "") : counted(files.length, "file");
  status.textContent = "Working…";
  // The button is about to be hidden, which would send a keyboard back to the top of the page.
  if (document.activeElement === fix) title.focus();
  download.hidden = fix.hidden = true;
  URL.revokeObjectURL(download.href);
  download.removeAttribute("href");
}

/** On a phone the result is below the screen, so choosing a file would seem to do nothing. */
export function bringResultIntoView(): void {
  const { top } = title.getBoundingClientRect();
  if (top < 0 || top > innerHeight / 2) find("result", HTMLElement).scrollIntoView();
}

export function showResults(results: Result[], select: (result: Result) => void): void {
  find("results", HTMLElement).ariaBusy = "false";
  fix.hidden = !results.some((result) => result.job === "check" && hasSlips(result));
  const buttons = results.map((result) => {
    const press = (): void => {
      for (const other of buttons) other.ariaPressed = String(other === made);
      showMessages(messages, result.messages);
      select(result);
    };
    const words = element("span", count(result, "error") ? "failed" : "quiet", inWords(result));
    const made = button("", press, element("strong", "", result.file.name), " ", words);
    return made;
  });
  list.replaceChildren(...buttons.map((made) => element("li", "", made)));
  list.hidden = results.length < 2;
  const failed = results.filter((result) => count(result, "error")).length;
  const overall = `${results.length - failed} without errors, ${failed} with. Choose one to see it.`;
  status.textContent = results.length === 1 && results[0] ? inWords(results[0]) : overall;
  buttons[
    Math.max(
      0,
      results.findIndex((result) => count(result, "error")),
    )
  ]?.click();
}

export function offerDownload(name: string, content: Blob): void {
  download.href = URL.createObjectURL(content);
  download.download = name;
  download.textContent = `Download ${name}`;
  download.hidden = false;
}
