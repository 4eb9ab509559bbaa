// Compares what the renderer drew with the file, so that a wrong note is never shown.

import type { OpenSheetMusicDisplay } from "opensheetmusicdisplay";
import { Pitch } from "opensheetmusicdisplay";
import { CannotDraw } from "./refusal";
import { areSignsTrue } from "./signs";

/** The renderer counts octaves from this one of MusicXML's. */
const OCTAVE_OFFSET = 3;

function pitchesInFile(score: Document): string[] {
  return [...score.querySelectorAll("note > pitch")].map((pitch) => {
    const text = (name: string): string => pitch.querySelector(name)?.textContent.trim() ?? "0";
    return `${text("step")} ${Number(text("alter"))} ${Number(text("octave"))}`;
  });
}

function pitchesRead(renderer: OpenSheetMusicDisplay): string[] {
  return renderer.Sheet.SourceMeasures.flatMap((bar) => bar.VerticalSourceStaffEntryContainers)
    .flatMap((moment) => moment.StaffEntries.filter(Boolean))
    .flatMap((entry) => entry.VoiceEntries)
    .flatMap((chord) => chord.Notes)
    .filter((note) => !note.isRest())
    .map(({ Pitch: pitch }) => {
      const letter = Pitch.getNoteEnumString(pitch.FundamentalNote);
      return `${letter} ${pitch.AccidentalHalfTones} ${pitch.Octave + OCTAVE_OFFSET}`;
    });
}

/** Whether `found` has each of `wanted`, at least as often. */
function includesAll(found: string[], wanted: string[]): boolean {
  const counts = new Map<string, number>();
  for (const text of found) counts.set(text, (counts.get(text) ?? 0) + 1);
  for (const text of wanted) counts.set(text, (counts.get(text) ?? 0) - 1);
  return [...counts.values()].every((count) => count >= 0);
}

export function verify(score: Document, renderer: OpenSheetMusicDisplay, drawing: Element): void {
  if (!includesAll(pitchesRead(renderer), pitchesInFile(score))) {
    throw new CannotDraw("the renderer would change or leave out some notes");
  }
  if (!areSignsTrue(renderer)) throw new CannotDraw("the renderer would get a sharp or flat wrong");
  const texts = (root: ParentNode, selector: string): string[] =>
    [...root.querySelectorAll(selector)].map((found) => found.textContent.trim()).filter(Boolean);
  const drawn = texts(drawing, "text");
  // The renderer joins the words that stand at one place.
  const allText = drawn.join(" ");
  const keysAndLines = texts(score, "words").filter((words) => /^(FJS |\u2060|loco)/.test(words));
  const hasEverything =
    includesAll(drawn, texts(score, "note:not([print-object=no]) fingering")) &&
    keysAndLines.every((words) => allText.includes(words));
  if (!hasEverything) throw new CannotDraw("the renderer would leave out some marks");
}
