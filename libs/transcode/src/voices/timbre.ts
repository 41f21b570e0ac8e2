import FFT from 'fft.js';
import {
  createSong,
  EventKind,
  eventTableOf,
  type FmVoice,
  type Instrument,
  millisecondTiming,
  type SoundBank,
} from '#formats';
import { CHIP_SAMPLE_RATE, renderChipNote, renderPcm } from '#render';

/** The test note: how long its key is down, and how long it is listened to. */
const GATE_SECONDS = 1.3;
const NOTE_SECONDS = 1.55;

/** Where spectra are taken: closely in the attack, which tells most about an instrument, and twice in the release. */
const MOMENTS = [0.005, 0.03, 0.06, 0.1, 0.16, 0.25, 0.4, 0.6, 0.9, 1.25, 1.37, 1.5];

const WINDOW_FRAMES = 2048;
const LOWEST_HZ = 45;
const HIGHEST_HZ = 14_000;
const BANDS_AN_OCTAVE = 5;

/** Stevens' law: loudness grows as power to the 0.3. */
const LOUDNESS_EXPONENT = 0.3;

const bandOf = (hertz: number): number => Math.floor(BANDS_AN_OCTAVE * Math.log2(hertz / LOWEST_HZ));
const BANDS = bandOf(HIGHEST_HZ);

/** How one note sounds: the loudness of each band at each of a dozen moments. */
export type Timbre = Float32Array;

class Analyser {
  private readonly fft = new FFT(WINDOW_FRAMES);
  private readonly window = Float64Array.from(
    { length: WINDOW_FRAMES },
    (_, index) => Math.sin((Math.PI * index) / WINDOW_FRAMES) ** 2,
  );
  private readonly bands = Int16Array.from({ length: WINDOW_FRAMES / 2 }, (_, bin) =>
    bin === 0 ? -1 : bandOf((bin * CHIP_SAMPLE_RATE) / WINDOW_FRAMES),
  );
  private readonly frame = new Float64Array(WINDOW_FRAMES);
  private readonly spectrum = new Float64Array(2 * WINDOW_FRAMES);

  timbreOf(samples: Float32Array): Timbre {
    const { frame, spectrum, bands, window } = this;
    const power = new Float32Array(MOMENTS.length * BANDS);
    MOMENTS.forEach((moment, index) => {
      const start = Math.round(moment * CHIP_SAMPLE_RATE) - WINDOW_FRAMES / 2;
      const end = Math.min(WINDOW_FRAMES, samples.length - start);
      frame.fill(0);
      for (let at = Math.max(0, -start); at < end; at++) frame[at] = samples[start + at] * window[at];
      this.fft.realTransform(spectrum, frame);
      for (let bin = 0; bands[bin] < BANDS; bin++) {
        if (bands[bin] >= 0) power[index * BANDS + bands[bin]] += spectrum[2 * bin] ** 2 + spectrum[2 * bin + 1] ** 2;
      }
    });
    return power.map((value) => value ** LOUDNESS_EXPONENT);
  }
}

let analyser: Analyser | undefined;

export function fmTimbre(voice: FmVoice, key: number): Timbre {
  return (analyser ??= new Analyser()).timbreOf(
    renderChipNote(voice, { key, seconds: NOTE_SECONDS, gate: GATE_SECONDS }),
  );
}

/** The timbre of any instrument, at full velocity and volume, and on the same scale as `fmTimbre`. */
export async function instrumentTimbre(instrument: Instrument, key: number, bank?: SoundBank): Promise<Timbre> {
  const event = { tick: 0, part: 0, duration: 0, data2: 127 };
  const song = createSong({
    timing: millisecondTiming(),
    instruments: [instrument],
    parts: [{ role: instrument.role, channel: 0, instrument: 0 }],
    events: eventTableOf([
      { ...event, kind: EventKind.Control, data1: 7 },
      { ...event, kind: EventKind.Note, data1: key, duration: GATE_SECONDS * 1000 },
    ]),
  });
  const options = {
    bank,
    rate: CHIP_SAMPLE_RATE,
    channels: 1,
    effects: false,
    duration: NOTE_SECONDS,
    fadeOut: 0,
  } as const;
  return (analyser ??= new Analyser()).timbreOf((await renderPcm(song, options)).channels[0]);
}

function dot(a: Timbre, b: Timbre): number {
  let sum = 0;
  for (let index = 0; index < a.length; index++) sum += a[index] * b[index];
  return sum;
}

/** From 0 for the same sound at any level, to 1 for sounds with nothing in common, or for silence. */
export function timbreDistance(a: Timbre, b: Timbre): number {
  const lengths = Math.sqrt(dot(a, a) * dot(b, b));
  return lengths > 0 ? 1 - dot(a, b) / lengths : 1;
}

/** How many decibels louder `a` is than `b`. */
export function levelDifference(a: Timbre, b: Timbre): number {
  const power = (timbre: Timbre): number => timbre.reduce((sum, value) => sum + value ** (1 / LOUDNESS_EXPONENT), 0);
  return 10 * Math.log10(power(a) / power(b));
}
