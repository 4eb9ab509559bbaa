// Why a score has no preview. The page uses this without fetching the renderer.

/** Its message ends the sentence "There is no preview, because …". */
export class CannotDraw extends Error {}

export const NATIVE = "the renderer reads MusicXML only, and this is MuseScore’s own format";
