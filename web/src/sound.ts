// Sounds frequencies through Web Audio.

const ATTACK_SECONDS = 0.02;
const RELEASE_SECONDS = 0.06;
const LOUDNESS = 0.12;
/** Intervals are heard as pure or as beating by their overtones, so the tone needs some. */
const HARMONICS = 12;

interface Output {
  context: AudioContext;
  wave: PeriodicWave;
  limiter: AudioNode;
}

export interface Tone {
  oscillator: OscillatorNode;
  stop(): void;
}

let output: Output | undefined;

/** A browser allows sound only after a click or a key, so this waits for the first use. */
function audio(): Output {
  if (!output) {
    const context = new AudioContext();
    const imag = Array.from(
      { length: HARMONICS + 1 },
      (_, harmonic) => harmonic && harmonic ** -1.5,
    );
    const limiter = new DynamicsCompressorNode(context);
    limiter.connect(context.destination);
    output = { context, limiter, wave: new PeriodicWave(context, { imag }) };
  }
  if (output.context.state !== "running") void output.context.resume();
  return output;
}

/** The time on the audio clock, in seconds. */
export function now(): number {
  return audio().context.currentTime;
}

export function isAudible(hz: number): boolean {
  return hz >= 16 && hz <= 20_000;
}

export function sound(hz: number, seconds: number, start = now()): Tone {
  const { context, wave, limiter } = audio();
  const oscillator = new OscillatorNode(context, { frequency: hz, periodicWave: wave });
  const volume = new GainNode(context, { gain: 0 });
  const release = (time: number): void => {
    volume.gain.cancelScheduledValues(time);
    volume.gain.setTargetAtTime(0, time, RELEASE_SECONDS / 3);
    oscillator.stop(time + RELEASE_SECONDS * 3);
  };
  volume.gain.setTargetAtTime(LOUDNESS, start, ATTACK_SECONDS / 3);
  oscillator.connect(volume).connect(limiter);
  oscillator.start(start);
  release(start + Math.max(ATTACK_SECONDS, seconds - RELEASE_SECONDS));
  return {
    oscillator,
    stop: () => {
      release(context.currentTime);
    },
  };
}
