// The preview's card. The renderer is large, so it is fetched only once there is a score to draw.

import { find } from "./dom";
import { NATIVE } from "./sheet/refusal";

/** The renderer runs on the page's own thread, so a longer score is drawn only when asked for. */
const MOST_NOTES_UNASKED = 1000;
const FIRST_BARS = 40;

const sheet = find("sheet", HTMLElement);
const note = find("preview-note", HTMLElement);
const more = find("more-bars", HTMLButtonElement);
let shown: { score: Blob; bars: number } | undefined;

export function showPreview(preview?: { score: Blob; name: string; notes: number }): void {
  shown = preview && { score: preview.score, bars: 0 };
  find("preview", HTMLElement).hidden = !preview;
  sheet.replaceChildren();
  sheet.hidden = more.hidden = true;
  if (!preview) return;
  if (/\.msc[zx]$/i.test(preview.name)) {
    showReason(NATIVE);
  } else if (preview.notes <= MOST_NOTES_UNASKED) {
    void drawMore();
  } else {
    note.textContent = "This is a long score, and drawing it takes a moment.";
    more.textContent = "Draw the first bars";
    more.hidden = false;
  }
}

function showReason(reason: string): void {
  note.textContent = `There is no preview, because ${reason}. Open the file in MuseScore to see it.`;
}

async function drawMore(): Promise<void> {
  if (!shown) return;
  const current = (shown = { ...shown, bars: Math.max(FIRST_BARS, shown.bars * 2) });
  note.textContent = "Drawing…";
  const renderer = await import("./sheet/draw").catch(() => undefined);
  const drawing = await renderer?.draw(current.score, current.bars, sheet.parentElement ?? sheet);
  if (shown !== current) return;
  const isDrawn = drawing !== undefined && "pages" in drawing;
  sheet.replaceChildren(...(isDrawn ? drawing.pages : []));
  sheet.hidden = !isDrawn;
  more.hidden = !isDrawn || drawing.bars <= current.bars;
  more.textContent = "Draw more bars";
  if (isDrawn) {
    const extent = more.hidden ? "" : `The first ${current.bars} of ${drawing.bars} bars. `;
    note.textContent = `${extent}${drawing.remark}`;
  } else {
    showReason(drawing?.reason ?? "the renderer could not be loaded");
  }
}

more.addEventListener("click", () => void drawMore());
