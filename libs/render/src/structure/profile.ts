import FFT from 'fft.js';
import type { PlayedNote } from '#formats';

export const PITCH_CLASSES = 12;

const SHORTEST_FRAME_MS = 250;
/** Every frame is compared with every other. */
const MOST_FRAMES = 1200;
/** A held note counts for this long: most instruments have faded by then. */
const LONGEST_NOTE_MS = 2000;
const DRUM_MS = 100;

/** The rate and the window of a recording's analysis: 186 ms, which tells semitones apart from about 90 Hz up. */
export const ANALYSIS_RATE = 11025;
const WINDOW = 2048;
const [LOWEST_HZ, HIGHEST_HZ] = [90, 2500];

/** The harmony and the strength of a song through time, alike for notes and for recorded sound. */
export interface Profile {
  frameMs: number;
  /** The amplitude of each pitch class in each frame. */
  chroma: Float32Array;
  power: Float32Array;
}

function emptyProfile(lengthMs: number): Profile {
  const frameMs = Math.max(SHORTEST_FRAME_MS, lengthMs / MOST_FRAMES);
  const frames = Math.floor(lengthMs / frameMs);
  return { frameMs, chroma: new Float32Array(frames * PITCH_CLASSES), power: new Float32Array(frames) };
}

export function profileOfNotes(notes: readonly PlayedNote[], originMs: number, lengthMs: number): Profile {
  const profile = emptyProfile(lengthMs);
  const { frameMs, chroma, power } = profile;
  for (const { role, key, level, startMs, endMs } of notes) {
    const from = (startMs - originMs) / frameMs;
    const to =
      from + (role === 'drums' ? DRUM_MS : Math.min(LONGEST_NOTE_MS, Math.max(DRUM_MS, endMs - startMs))) / frameMs;
    for (let frame = Math.max(0, Math.floor(from)); frame < Math.min(to, power.length); frame++) {
      const share = Math.min(to, frame + 1) - Math.max(from, frame);
      power[frame] += share * level ** 2;
      if (role !== 'drums') chroma[frame * PITCH_CLASSES + (key % PITCH_CLASSES)] += share * level;
    }
  }
  return profile;
}

/** `read` fills its argument with the next samples, at `ANALYSIS_RATE`. */
export function profileOfSound(read: (samples: Float32Array) => void, lengthMs: number): Profile {
  const profile = emptyProfile(lengthMs);
  const { frameMs, chroma, power } = profile;
  const classOfBin = Int8Array.from({ length: WINDOW / 2 }, (_, bin) => {
    const hertz = (bin * ANALYSIS_RATE) / WINDOW;
    return hertz < LOWEST_HZ || hertz > HIGHEST_HZ ? -1 : Math.round(69 + 12 * Math.log2(hertz / 440)) % PITCH_CLASSES;
  });
  const hann = Float32Array.from({ length: WINDOW }, (_, at) => Math.sin((Math.PI * at) / WINDOW) ** 2);
  const [fft, spectrum] = [new FFT(WINDOW), new Float64Array(2 * WINDOW)];
  const sampleAt = (frame: number): number => Math.round((frame * frameMs * ANALYSIS_RATE) / 1000);
  for (let frame = 0; frame < power.length; frame++) {
    const samples = new Float32Array(sampleAt(frame + 1) - sampleAt(frame));
    read(samples);
    const classes = new Float64Array(PITCH_CLASSES);
    // Two windows, at the frame's two ends, hear nearly all of it.
    for (const start of [0, samples.length - WINDOW]) {
      fft.realTransform(
        spectrum,
        hann.map((weight, at) => weight * samples[start + at]),
      );
      classOfBin.forEach((pitchClass, bin) => {
        if (pitchClass >= 0) classes[pitchClass] += spectrum[2 * bin] ** 2 + spectrum[2 * bin + 1] ** 2;
      });
    }
    chroma.set(classes.map(Math.sqrt), frame * PITCH_CLASSES);
    power[frame] = samples.reduce((sum, sample) => sum + sample ** 2, 0) / samples.length;
  }
  return profile;
}
