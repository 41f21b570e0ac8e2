import { groupBy, type Instrument, type SampledVoice, sumOf, VOICE_DEFAULTS } from '#formats';
import { amplitudeOf, type BankNote, type BankPlayer, energyOf, ENVELOPE_RANGE_DB, resampleSignal } from '#render';
import { fallFrom, HEARD_FALL_DB, LOUDNESS_EXPONENT } from '../envelope-fit.js';
import { LONGEST_NOTE_SECONDS } from '../recording-plan.js';
import type { KeyUse } from '../usage.js';
import { MeasuredLevels } from './measured-levels.js';

/** For how long a note is followed after its longest gate, and after key-off. */
const SECONDS = { spare: 0.4, release: 1 };
const WEIGHING_STEP_SECONDS = 0.02;
export const SILENCE_DB = 48;
const SHORTEST_RELEASE_SECONDS = 0.03;
/** A recording has nothing above half its rate, so it would be dull further below its own key than this allows. */
const MOST_KEYS = 7;

/** Keys of one instrument that play the same waves of the bank, as heard on one of them. */
export interface BankSound {
  keys: KeyUse[];
  /** Of all their notes, in rising order. */
  gates: number[];
  /** The note that was played, which has their usual length. */
  note: BankNote;
  /** That note with its key kept down, at the level of full velocity. */
  signal: Float32Array;
  rate: number;
  held: MeasuredLevels;
  release: { rate: number; seconds: number };
  /** For how long the longest note is heard. */
  seconds: number;
  /** The loudness that it gives the song, summed over time. */
  weight: number;
  /** From -1 to 1. */
  pan: number;
}

/** The mean of a value over keys, by their loudness. */
function meanOver(keys: readonly KeyUse[], name: 'key' | 'velocity'): number {
  return Math.round(sumOf(keys, (use) => use[name] * use.loudness) / sumOf(keys, (use) => use.loudness));
}

/** Splits an instrument's keys, which must be in order, by the wave that they play. Each drum is a sound of its own. */
export function keysBySound(player: BankPlayer, instrument: Instrument, keys: readonly KeyUse[]): KeyUse[][] {
  if (instrument.role === 'drums') return keys.map((use) => [use]);
  const velocity = meanOver(keys, 'velocity');
  const byWave = groupBy(keys, ({ key }) => player.select({ instrument, key, velocity }).voices.at(0)?.wave);
  return [...byWave.values()].flatMap((sharers) => [
    ...groupBy(sharers, ({ key }) => Math.floor((key - sharers[0].key) / MOST_KEYS)).values(),
  ]);
}

async function playInMono(
  player: BankPlayer,
  note: BankNote,
  seconds: number,
): Promise<Pick<BankSound, 'signal' | 'pan'>> {
  const { left, right } = await player.render(note, seconds);
  const angle = Math.atan2(Math.sqrt(energyOf(right)), Math.sqrt(energyOf(left)));
  const gain = (127 / note.velocity) ** 2 / (Math.cos(angle) + Math.sin(angle));
  for (let at = 0; at < left.length; at++) left[at] = gain * (left[at] + right[at]);
  return { signal: left, pan: (4 * angle) / Math.PI - 1 };
}

/** Whether one signal has all the energy of another, from a frame on. */
function isAsLoud(signal: Float32Array, other: Float32Array, from: number): boolean {
  return energyOf(signal.subarray(from, other.length)) >= 0.98 * energyOf(other.subarray(from, signal.length));
}

/** Beats can hide a slow release from the measurement, but it is never slower than the voices' own envelopes. */
function releaseOf(usual: MeasuredLevels, gate: number, voices: readonly SampledVoice[]): BankSound['release'] {
  const slowest = Math.max(...voices.map(({ parameters }) => parameters.volEnvRelease ?? VOICE_DEFAULTS.volEnvRelease));
  const least = ENVELOPE_RANGE_DB / Math.max(SHORTEST_RELEASE_SECONDS, 2 ** (slowest / 1200));
  const measured = fallFrom(usual, gate);
  return measured.rate >= least ? measured : { rate: least, seconds: HEARD_FALL_DB / least };
}

function loudnessOver(levels: MeasuredLevels, seconds: number): number {
  let sum = 0;
  for (let time = WEIGHING_STEP_SECONDS / 2; time < seconds; time += WEIGHING_STEP_SECONDS) {
    sum += WEIGHING_STEP_SECONDS * (levels.peak * amplitudeOf(-levels.fallAt(time))) ** LOUDNESS_EXPONENT;
  }
  return sum;
}

/** Plays the middle one of the keys, held for `longest` seconds at most, and keeps it at `rate`. */
export async function listenTo(
  player: BankPlayer,
  instrument: Instrument,
  keys: KeyUse[],
  { longest, rate }: { longest: number; rate: number },
): Promise<BankSound> {
  const gates = keys.flatMap((use) => use.gates).sort((a, b) => a - b);
  const [usualGate, longestGate] = [gates[gates.length >> 1], gates[gates.length - 1]];
  const middle = meanOver(keys, 'key');
  const [{ key }] = keys.toSorted((a, b) => Math.abs(a.key - middle) - Math.abs(b.key - middle));
  const note = { instrument, key, velocity: meanOver(keys, 'velocity'), gate: Math.min(longest, usualGate) };
  const isDrum = instrument.role === 'drums';
  const heldFor = Math.min(longest, isDrum ? Infinity : longestGate) + SECONDS.spare;
  const { signal, pan } = await playInMono(player, { ...note, gate: heldFor }, heldFor);
  const released = (await playInMono(player, note, note.gate + SECONDS.release)).signal;
  const playsOut = isDrum && isAsLoud(released, signal, Math.round(note.gate * player.sampleRate));
  const held = new MeasuredLevels(signal, player.sampleRate, heldFor / 2, playsOut);
  const usual = new MeasuredLevels(released, player.sampleRate, SECONDS.release / 2, playsOut);
  const release = releaseOf(usual, note.gate, player.select(note).voices);
  const loudness = playsOut
    ? loudnessOver(held, heldFor)
    : loudnessOver(usual, note.gate + Math.min(longest, release.seconds));
  return {
    keys,
    gates,
    note,
    signal: resampleSignal(signal, player.sampleRate, rate),
    rate,
    held,
    release,
    seconds: Math.min(
      held.fadedBy(SILENCE_DB),
      LONGEST_NOTE_SECONDS,
      playsOut ? Infinity : longestGate + release.seconds,
    ),
    weight: loudness * sumOf(keys, (use) => use.loudness),
    pan,
  };
}
