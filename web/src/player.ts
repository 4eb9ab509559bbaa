// Plays the notes of a score.

import type { Note } from "./protocol";
import { now, sound } from "./sound";
import type { Tone } from "./sound";

/** A hidden tab's timers may run only once a second, so notes are scheduled further ahead. */
const AHEAD_SECONDS = { visible: 0.25, hidden: 1.5 };
const TICK_MS = 40;

export interface Controls {
  beatsPerMinute(): number;
  isTempered(): boolean;
  sounding(notes: Note[]): void;
  ended(): void;
}

export class Player {
  private next = 0;
  /** The beat up to which notes are scheduled, and its time on the audio clock. */
  private beat: number;
  private time = now() + 0.05;
  private tones: { note: Note; tone: Tone; start: number; end: number }[] = [];
  private readonly timer = window.setInterval(() => {
    this.tick();
  }, TICK_MS);

  constructor(
    private readonly notes: Note[],
    private readonly controls: Controls,
  ) {
    this.beat = notes[0]?.start ?? 0;
  }

  /** Moves the notes that are sounding too, so that one chord can be heard both ways. */
  retune(): void {
    for (const { note, tone } of this.tones) tone.oscillator.frequency.value = this.hertz(note);
  }

  stop(): void {
    clearInterval(this.timer);
    for (const { tone } of this.tones) tone.stop();
    this.controls.ended();
  }

  private hertz(note: Note): number {
    return this.controls.isTempered() ? note.tempered : note.hz;
  }

  private tick(): void {
    const present = now();
    // If the page was too busy to keep up, the music waits, and no note is lost.
    this.time = Math.max(this.time, present);
    this.scheduleUntil(Math.max(this.time, present + AHEAD_SECONDS[document.visibilityState]));
    this.tones = this.tones.filter(({ end }) => end > present);
    this.controls.sounding(
      this.tones.filter(({ start }) => start <= present).map(({ note }) => note),
    );
    if (this.next === this.notes.length && !this.tones.length) this.stop();
  }

  private scheduleUntil(time: number): void {
    const secondsPerBeat = 60 / this.controls.beatsPerMinute();
    const beat = this.beat + (time - this.time) / secondsPerBeat;
    for (let note; (note = this.notes[this.next]) && note.start < beat; this.next++) {
      const start = this.time + (note.start - this.beat) * secondsPerBeat;
      const seconds = note.length * secondsPerBeat;
      this.tones.push({
        note,
        tone: sound(this.hertz(note), seconds, start),
        start,
        end: start + seconds,
      });
    }
    [this.beat, this.time] = [beat, time];
  }
}
