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

interface Box {
  left: number;
  right: number;
  top: number;
  bottom: number;
}

function boxOf(drawn: SVGGraphicsElement): Box {
  const { x, y, width, height } = drawn.getBBox();
  // The box of a text has room above and below its digits. A staff line may touch the rest.
  const margin = drawn instanceof SVGTextElement ? height * 0.2 : 1;
  return { left: x, right: x + width, top: y + margin, bottom: y + height - margin };
}

function overlap(one: Box, other: Box): boolean {
  return (
    one.left < other.right &&
    other.left < one.right &&
    one.top < other.bottom &&
    other.top < one.bottom
  );
}

/** Moves each mark left until it is clear. In a cluster, a 5 that touched an 11 would read 115. */
export function separateMarks(drawing: Element): void {
  const signs = drawing.querySelectorAll<SVGGraphicsElement>(".vf-notehead, .vf-modifiers > path");
  const taken = [...signs].map(boxOf);
  const texts = [...drawing.querySelectorAll<SVGTextElement>(".vf-modifiers > text")];
  const marks = texts.map((text) => ({ text, box: boxOf(text) }));
  for (const { text, box } of marks.sort((one, other) => other.box.right - one.box.right)) {
    const start = box.left;
    const padded = (): Box => ({ ...box, right: box.right + GAP / 2 });
    for (let other; (other = taken.find((found) => overlap(padded(), found)));) {
      const shift = box.right - other.left + GAP;
      box.left -= shift;
      box.right -= shift;
    }
    taken.push({ ...box, left: box.left - GAP });
    text.setAttribute("dx", String(box.left - start));
  }
}

/** A quarter of a staff space, which is clear of the lines for a note on a line or in a space. */
const MINUS_LIFT = 2.5;

/** The minus of a note on a line would vanish in that line, and −5 would read as 5. */
export function liftMinusSigns(drawing: Element): void {
  for (const text of drawing.querySelectorAll(".vf-modifiers > text")) {
    const lifts = text.textContent.split("").map((sign) => (/[-−–]/.test(sign) ? MINUS_LIFT : 0));
    const steps = lifts.map((lift, index) => (lifts[index - 1] ?? 0) - lift);
    text.setAttribute("dy", steps.join(" "));
  }
}
