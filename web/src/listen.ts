// The card with the lattice and the player.

import { find } from "./dom";
import { drawLattice } from "./lattice";
import { Player } from "./player";
import type { Music, Note, Point } from "./protocol";

/** A lattice of more pitches than this is slow to draw, and too large to read. */
const MOST_PITCHES = 400;

const play = find("play", HTMLButtonElement);
let music: Music | null = null;
let buttons = new Map<Point, HTMLElement>();
let player: Player | undefined;

export function showMusic(shown: Music | null): void {
  player?.stop();
  music = shown;
  find("listen", HTMLElement).hidden = !music;
  const points = [...(music?.points ?? [])].sort((a, b) => b.count - a.count);
  const lattice = find("lattice", HTMLElement);
  buttons = drawLattice(lattice, points.slice(0, MOST_PITCHES));
  find("lattice-note", HTMLElement).textContent =
    points.length > MOST_PITCHES
      ? `These are the commonest ${MOST_PITCHES} of ${points.length}.`
      : "";
}

function highlight(notes: Note[]): void {
  const points = new Set(notes.map((note) => music?.points[note.point]));
  for (const [point, made] of buttons) made.classList.toggle("sounding", points.has(point));
  const last = notes.at(-1);
  if (last) find("position", HTMLElement).textContent = `Bar ${last.bar}`;
}

function start(notes: Note[]): void {
  play.textContent = "Stop";
  player = new Player(notes, {
    beatsPerMinute: () => find("tempo", HTMLInputElement).valueAsNumber,
    isTempered: () => find("tempered", HTMLInputElement).checked,
    sounding: highlight,
    ended() {
      player = undefined;
      play.textContent = "Play";
      find("position", HTMLElement).textContent = "";
      highlight([]);
    },
  });
}

play.addEventListener("click", () => {
  if (player) player.stop();
  else if (music) start(music.notes);
});
find("tuning", HTMLElement).addEventListener("input", () => player?.retune());
