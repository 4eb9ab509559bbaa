// Draws a score with OpenSheetMusicDisplay.

import { OpenSheetMusicDisplay } from "opensheetmusicdisplay";
import { element } from "../dom";
import {
  TAG,
  endLinesWithWords,
  gatherFingerings,
  keepFirstBars,
  readScore,
  refuseOtherSigns,
} from "./musicxml";
import { CannotDraw } from "./refusal";
import { liftMinusSigns, makeRoomForMarks, separateMarks } from "./spacing";
import { verify } from "./verify";

makeRoomForMarks();

export type Drawing = { pages: Element[]; bars: number; remark: string } | { reason: string };

/** Draws the first bars of a score, as wide as `parent` has room for. */
export async function draw(file: Blob, bars: number, parent: HTMLElement): Promise<Drawing> {
  // The drawing stays out of sight until it has been compared with the file.
  const draft = parent.appendChild(element("div", "draft"));
  try {
    const score = await readScore(file);
    const allBars = keepFirstBars(score, bars);
    refuseOtherSigns(score);
    gatherFingerings(score);
    const lines = endLinesWithWords(score)
      ? " A transposition line runs from its number to “loco”."
      : "";
    const renderer = createRenderer(draft);
    await renderer.load(score);
    renderer.zoom = draft.clientWidth < 600 ? 0.6 : 0.85;
    renderer.render();
    verify(score, renderer, draft);
    separateMarks(draft);
    liftMinusSigns(draft);
    removeFirstBarNumber(draft);
    for (const text of draft.querySelectorAll("text")) {
      text.classList.toggle("mark", text.textContent.startsWith(TAG));
    }
    const remark = `The marks that fjs wrote are in colour, each to the left of its note.${lines} MuseScore will lay the page out in its own way.`;
    return { pages: [...draft.querySelectorAll("svg")], bars: allBars, remark };
  } catch (error) {
    return {
      reason: error instanceof CannotDraw ? error.message : "the renderer cannot read this score",
    };
  } finally {
    draft.remove();
  }
}

/** After an upbeat, the renderer numbers bar 1 just left of a note, where a 1 would be a mark. */
function removeFirstBarNumber(drawing: Element): void {
  const first = drawing.querySelector(".measure-number");
  if (first?.textContent === "1") first.remove();
}

function createRenderer(container: HTMLElement): OpenSheetMusicDisplay {
  const renderer = new OpenSheetMusicDisplay(container, {
    backend: "svg",
    autoResize: false,
    disableCursor: true,
    drawComposer: false,
    drawLyricist: false,
    // Elsewhere, a bar number could be taken for a mark.
    drawMeasureNumbersOnlyAtSystemStart: true,
    fingeringPosition: "left",
    fingeringInsideStafflines: true,
  });
  renderer.setLogLevel("silent");
  const rules = renderer.EngravingRules;
  rules.FingeringPositionFromXML = false;
  rules.PageLeftMargin = rules.PageRightMargin = rules.PageTopMargin = 2;
  rules.SheetTitleHeight = 2.4;
  rules.TitleTopDistance = 1;
  rules.VoiceSpacingAddendVexflow = 4.5;
  return renderer;
}
