// Gets a MusicXML document out of a file, and readies it for the renderer.

import { unzipSync } from "fflate";
import { CannotDraw, NATIVE } from "./refusal";

/** The invisible character that starts each mark that fjs writes. */
export const TAG = "\u2060";

const LARGEST_XML = 32 * 2 ** 20;

/** The signs that follow from a note's pitch, which is all that the renderer is trusted with. */
const ORDINARY_SIGNS = new Set(
  `natural sharp flat double-sharp sharp-sharp flat-flat natural-sharp natural-flat
   quarter-sharp quarter-flat three-quarters-sharp three-quarters-flat`.split(/\s+/),
);

function parse(bytes: Uint8Array): Document {
  if (bytes.length > LARGEST_XML) throw new CannotDraw("the score is too large to draw");
  const start = new TextDecoder("latin1").decode(bytes.subarray(0, 200));
  const declared = /^<\?xml[^>]*encoding=["']([\w-]+)/.exec(start)?.[1] ?? "utf-8";
  const encoding = start.startsWith("ÿþ")
    ? "utf-16le"
    : start.startsWith("þÿ")
      ? "utf-16be"
      : declared;
  return new DOMParser().parseFromString(new TextDecoder(encoding).decode(bytes), "text/xml");
}

function unzipScore(zip: Uint8Array): Document {
  const member = (wanted: string): Document => {
    const bytes = unzipSync(zip, {
      filter({ name, originalSize }) {
        if (name.toLowerCase().endsWith(".mscx")) throw new CannotDraw(NATIVE);
        if (name === wanted && originalSize > LARGEST_XML)
          throw new CannotDraw("the score is too large to draw");
        return name === wanted;
      },
    })[wanted];
    if (!bytes) throw new CannotDraw("the archive does not say which of its files is the score");
    return parse(bytes);
  };
  const root = member("META-INF/container.xml").querySelector("rootfile");
  return member(root?.getAttribute("full-path") ?? "");
}

export async function readScore(file: Blob): Promise<Document> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const isZip = String.fromCharCode(...bytes.subarray(0, 2)) === "PK";
  const score = isZip ? unzipScore(bytes) : parse(bytes);
  const root = score.documentElement.nodeName;
  if (root === "museScore") throw new CannotDraw(NATIVE);
  if (root !== "score-partwise" || score.querySelector("parsererror")) {
    throw new CannotDraw("the renderer cannot read this form of MusicXML");
  }
  return score;
}

/** Removes all but the first bars, and returns how many there were. */
export function keepFirstBars(score: Document, bars: number): number {
  let most = 0;
  for (const part of score.querySelectorAll("part")) {
    const all = [...part.querySelectorAll("measure")];
    most = Math.max(most, all.length);
    for (const bar of all.slice(bars)) bar.remove();
  }
  return most;
}

export function refuseOtherSigns(score: Document): void {
  const texts = (selector: string): string[] =>
    [...score.querySelectorAll(selector)].map((found) => found.textContent.trim());
  const isOrdinary =
    texts("accidental").every((sign) => ORDINARY_SIGNS.has(sign)) &&
    texts("pitch > alter").every((alter) => Number.isInteger(Number(alter) * 2)) &&
    // The renderer leaves out the signs that are attached to a note as symbols.
    texts("notations > accidental-mark").every((sign) => ORDINARY_SIGNS.has(sign)) &&
    !score.querySelector("key-step, accidental[smufl], note [smufl^=acc]");
  if (!isOrdinary)
    throw new CannotDraw("the renderer would not draw this score’s accidentals truly");
}

/**
 * The renderer draws no dashed bracket, so nothing would show where a transposition line ends.
 * This writes "loco" there, and returns whether it did so anywhere.
 */
export function endLinesWithWords(score: Document): boolean {
  let hasLines = false;
  for (const part of score.querySelectorAll("part")) {
    const open = new Set<string>();
    for (const line of part.querySelectorAll("bracket, dashes")) {
      const [type, id] = [
        line.getAttribute("type"),
        line.nodeName + (line.getAttribute("number") ?? "1"),
      ];
      const words = line.closest("direction")?.querySelector("words")?.textContent ?? "";
      if (type === "start" && /\d/.test(words)) open.add(id);
      if (type !== "stop" || !open.delete(id)) continue;
      const loco = score.createElement("words");
      loco.textContent = "loco";
      line.replaceWith(loco);
      hasLines = true;
    }
  }
  return hasLines;
}

/**
 * The renderer draws one fingering for each note, and looks for it in one place. This puts the
 * note's mark there, or else all of its fingerings. Spacers go, since marks are not stacked here.
 */
export function gatherFingerings(score: Document): void {
  for (const note of score.querySelectorAll("note")) {
    const fingerings = [...note.querySelectorAll("fingering")];
    const texts = fingerings
      .map((found) => found.textContent.trim())
      .filter((text) => text !== `${TAG}•`);
    for (const fingering of fingerings) fingering.remove();
    const notations = note.querySelector("notations");
    if (!texts.length || !notations) continue;
    const fingering = score.createElement("fingering");
    fingering.textContent = texts.find((text) => text.startsWith(TAG)) ?? texts.join(" ");
    const technical =
      notations.querySelector("technical") ??
      notations.appendChild(score.createElement("technical"));
    technical.append(fingering);
  }
}
