// Makes room for marks. VexFlow, which draws for the renderer, gives every fingering the width of
// one digit, so a mark such as 7−11 would be printed over its note.

import { VexFlowMeasure } from "opensheetmusicdisplay";
import type { GraphicalVoiceEntry } from "opensheetmusicdisplay";

/** The parts of VexFlow's notes and fingerings that are used here. */
interface Chord {
  modifiers: { finger?: string; index: number; setWidth(width: number): void }[];
  keyProps: { line: number }[];
}

interface Measure {
  createFingerings: (this: Measure, entry: GraphicalVoiceEntry & { vfStaveNote: Chord }) => void;
}

const FONT = "bold 9pt sans-serif";
const GAP = 1.5;

export function makeRoomForMarks(): void {
  const ruler = document.createElement("canvas").getContext("2d");
  if (!ruler) throw new Error("The browser cannot measure text.");
  ruler.font = FONT;
  const measure = VexFlowMeasure.prototype as unknown as Measure;
  const { createFingerings } = measure;
  measure.createFingerings = function (entry) {
    createFingerings.call(this, entry);
    const { modifiers, keyProps } = entry.vfStaveNote;
    let last = { line: NaN, width: 0 };
    for (const modifier of modifiers) {
      if (modifier.finger === undefined) continue;
      const line = keyProps[modifier.index]?.line ?? NaN;
      // The marks of two notes a step apart would overlap, so every other one stands further left.
      const shift = Math.abs(line - last.line) < 1 ? last.width : 0;
      const width = ruler.measureText(modifier.finger).width + GAP;
      modifier.setWidth(shift + width);
      last = { line, width: shift ? 0 : width + GAP };
    }
  };
}
