// Reads the drawn sharps and flats as a player would. The renderer leaves out some that are needed,
// such as a half-flat that the file does not print.

import { Pitch } from "opensheetmusicdisplay";
import type { GraphicalMeasure, GraphicalNote, OpenSheetMusicDisplay } from "opensheetmusicdisplay";

/** A note as VexFlow draws it: its chord, and its index in that chord. */
interface DrawnNote extends GraphicalNote {
  vfnote?: [{ modifiers: { index: number; type?: string; getCategory(): string }[] }, number];
}

/** The semitones of each sign, by VexFlow's name for it. */
const SIGNS: Record<string, number> = {
  bb: -2,
  db: -1.5,
  b: -1,
  d: -0.5,
  n: 0,
  "+": 0.5,
  "#": 1,
  "++": 1.5,
  "##": 2,
};

function drawnSign({ vfnote }: DrawnNote): number | undefined {
  if (!vfnote) return undefined;
  const [chord, index] = vfnote;
  const signs = chord.modifiers.filter(
    (found) => found.getCategory() === "accidentals" && found.index === index,
  );
  return signs.length
    ? signs.reduce((sum, { type = "" }) => sum + (SIGNS[type] ?? NaN), 0)
    : undefined;
}

function alterInKey(letter: string, fifths: number): number {
  return Math.ceil((fifths - "FCGDAEB".indexOf(letter)) / 7);
}

function isBarTrue(bar: GraphicalMeasure, fifths: number): boolean {
  const inForce = new Map<string, number>();
  const notes = bar.staffEntries
    .flatMap((entry) => entry.graphicalVoiceEntries)
    .flatMap((chord) => chord.notes);
  return notes.every((note) => {
    const source = note.sourceNote;
    if (source.isRest() || !source.PrintObject) return true;
    const letter = Pitch.getNoteEnumString(source.Pitch.FundamentalNote);
    const place = `${letter}${source.Pitch.Octave}`;
    const sign = drawnSign(note);
    if (sign !== undefined) inForce.set(place, sign);
    const tie = source.NoteTie as typeof source.NoteTie | undefined;
    if (sign === undefined && tie && tie.StartNote !== source) return true;
    return (inForce.get(place) ?? alterInKey(letter, fifths)) === source.Pitch.AccidentalHalfTones;
  });
}

/** Whether the keys and signs that were drawn give each note its pitch. */
export function areSignsTrue(renderer: OpenSheetMusicDisplay): boolean {
  const keys: number[] = [];
  return renderer.GraphicSheet.MeasureList.every(
    (staves: (GraphicalMeasure | undefined)[], index) =>
      staves.every((bar, staff) => {
        const key = renderer.Sheet.SourceMeasures[index]?.getKeyInstruction(staff);
        keys[staff] = key?.Key ?? keys[staff] ?? 0;
        return !bar || bar.isTabMeasure || isBarTrue(bar, keys[staff]);
      }),
  );
}
