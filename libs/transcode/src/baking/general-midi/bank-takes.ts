import {
  amplitudeOf,
  energyOf,
  ENVELOPE_RANGE_DB,
  fadeEnds,
  frequencyOf,
  normalisedWave,
  resampleSignal,
} from '#render';
import { bandwidthsOf } from '../../samples/bandwidth.js';
import { inEightBits } from '../../samples/eight-bits.js';
import { bestLoopLength, closeLoop } from '../../samples/loops.js';
import { OVERHEAD_BYTES } from '../allocation.js';
import { HEARD_FALL_DB, heldEnvelope, momentsOf, shareHeard } from '../envelope-fit.js';
import { type Envelope, envelopeAt, flatEnvelope, flatten } from '../levels.js';
import type { Quality } from '../quality.js';
import { GUARD_FRAMES, rateFor, type Recording } from '../recording.js';
import { framesWithTwinLoop } from '../twin-loops.js';
import { type BankSound, SILENCE_DB } from './bank-sounds.js';

const PROBE_SECONDS = 0.3;
/** The shares of a sound's power that its rates may leave out, and how far below the lower one a third is tried. */
const RATES = { negligible: [1e-3, 1e-5], lowest: 0.6 };
const LOOP = { leastSeconds: 0.025, leastTurns: 2.5, mostSeconds: 0.4, blend: 0.3, mostGain: 16 };
/** Each loop that is tried starts this many times later than the one before. */
const GROWTH = 1.7;
/** A recording with no loop is this much longer than its notes, for those that are played or bent higher. */
const SPARE_LENGTH = 1.2;
/** A slow attack is seldom a straight line, so its faint start is not raised by more than this allows. */
const LEAST_ATTACK_LEVEL = 0.3;
/** A loop may be heard this many times as long as its sound. */
const OVERRUN = 1.4;
/** What the resampler needs to see after the end. */
const MARGIN_SECONDS = 0.01;

/** Which part of a sound is recorded, and the envelope that carries it on from there. */
interface Cut {
  /** Where in the sound it begins. An attack that is too slow to record is left to the envelope. */
  from: number;
  /** Where the loop starts, or where a recording without one ends. */
  seconds: number;
  /** `level` is the root mean square that the envelope expects of it. */
  loop?: { seconds: number; level: number };
  envelope: Envelope;
}

/** One way to record a sound of the bank. */
export interface BankTake extends Cut {
  sound: BankSound;
  rate: number;
  eightBits: boolean;
  bytes: number;
}

/** The recording goes on falling under the release, which so has only the difference to add. */
function cutAt({ held, release, note }: BankSound, seconds: number): Cut {
  const own = Math.max(0, held.fallAt(note.gate + release.seconds) - held.fallAt(note.gate)) / release.seconds;
  return { from: 0, seconds, envelope: flatEnvelope(held.playsOut ? 0 : release.rate - own) };
}

/** A sound that swells and then stops has no straight fall, but must not ring on for that. */
function endingWith(sound: BankSound, envelope: Envelope): Envelope {
  const { held, seconds } = sound;
  const ringsOn = envelopeAt(envelope, OVERRUN * seconds, Infinity) > amplitudeOf(-HEARD_FALL_DB);
  if (held.fadedBy(SILENCE_DB) > seconds || !ringsOn) return envelope;
  const holdSeconds = Math.max(0, seconds / OVERRUN - envelope.attackSeconds);
  const releaseRate = held.playsOut ? SILENCE_DB / seconds : envelope.releaseRate;
  return {
    ...envelope,
    holdSeconds,
    decayRate: (2 * SILENCE_DB) / seconds,
    sustainFall: ENVELOPE_RANGE_DB,
    releaseRate,
  };
}

function loopedFrom(sound: BankSound, start: number, seconds: number, kept: number): Cut {
  const { held, release, gates } = sound;
  const moments = momentsOf(held, start, sound.seconds, shareHeard(held, gates, release.seconds));
  const { envelope, fallAt } = heldEnvelope(held, start, moments, release.rate);
  const settled = Math.max(start, envelope.attackSeconds);
  const level = (held.peak * amplitudeOf(-fallAt(settled))) / envelopeAt(envelope, settled, Infinity);
  const from = start < envelope.attackSeconds ? Math.min(envelope.attackSeconds, kept - start - seconds) : 0;
  return { from, seconds: start, loop: { seconds, level }, envelope: endingWith(sound, envelope) };
}

function cutsOf(sound: BankSound): Cut[] {
  const { note, signal, rate } = sound;
  const [kept, whole] = [signal.length / rate - MARGIN_SECONDS, SPARE_LENGTH * sound.seconds];
  const turns = note.instrument.role === 'drums' ? 2 * LOOP.leastSeconds : LOOP.leastTurns / frequencyOf(note.key);
  const cuts: Cut[] = [];
  for (let start = Math.max(LOOP.leastSeconds, turns); start < whole / 2; start *= GROWTH) {
    const seconds = Math.min(LOOP.mostSeconds, start);
    if (start + seconds <= kept) cuts.push(loopedFrom(sound, start, seconds, kept));
  }
  return whole <= kept || cuts.length === 0 ? [...cuts, cutAt(sound, Math.min(kept, whole))] : cuts;
}

/** The ways to record a sound, from the smallest up. */
export function takesOf(sound: BankSound, quality: Quality): BankTake[] {
  const bandwidthAt = bandwidthsOf(sound.signal.subarray(0, PROBE_SECONDS * sound.rate), sound.rate);
  const [low, high] = RATES.negligible.map((share) => rateFor(bandwidthAt(share), { voiceRate: sound.rate }));
  const forms = [...new Set([Math.round(RATES.lowest * low), low, high])].map((rate) => ({ rate, eightBits: true }));
  if (quality.coding === 'pcm16') forms.push({ rate: high, eightBits: false });
  const takes = cutsOf(sound).flatMap((cut) =>
    forms.map((form): BankTake => {
      const [before, length] = [cut.seconds, cut.loop?.seconds ?? 0].map((each) => Math.round(each * form.rate));
      const frames = cut.loop && quality.halvesLoops ? framesWithTwinLoop(before, length) : before + length;
      return { ...cut, ...form, sound, bytes: frames * (form.eightBits ? 1 : 2) + OVERHEAD_BYTES };
    }),
  );
  return takes.sort((a, b) => a.bytes - b.bytes);
}

function flattenedSamples({ sound, rate, from, seconds, loop, envelope }: BankTake): Float32Array {
  const length = seconds + (loop?.seconds ?? 0);
  const first = Math.round(from * sound.rate);
  const signal = sound.signal.slice(first, first + Math.ceil((length + MARGIN_SECONDS) * sound.rate));
  const attackSeconds = from > 0 ? 0 : envelope.attackSeconds;
  flatten(
    signal,
    sound.rate,
    { ...envelope, attackSeconds: 0, holdSeconds: attackSeconds + envelope.holdSeconds },
    Infinity,
  );
  flatten(signal, sound.rate, { ...flatEnvelope(0), attackSeconds }, Infinity, LEAST_ATTACK_LEVEL);
  return resampleSignal(signal, sound.rate, rate).subarray(0, Math.ceil(length * rate) + GUARD_FRAMES);
}

function looped(samples: Float32Array, { rate, seconds }: BankTake, loop: NonNullable<Cut['loop']>): Recording['loop'] {
  const end = samples.length - GUARD_FRAMES;
  const length = bestLoopLength(samples.subarray(0, end), rate, loop.seconds);
  const gain = Math.min(LOOP.mostGain, loop.level / Math.sqrt(energyOf(samples.subarray(end - length, end)) / length));
  const quarter = (seconds * rate) / 4;
  for (let at = Math.ceil(quarter); at < samples.length; at++) {
    samples[at] *= 1 + (gain - 1) * Math.min(1, (at - quarter) / (2 * quarter));
  }
  closeLoop(samples, end - length, length, Math.round(LOOP.blend * length));
  return { start: end - length, end, untilRelease: false };
}

export function recordTake(take: BankTake): Recording {
  const samples = flattenedSamples(take);
  const loop = take.loop && looped(samples, take, take.loop);
  if (!loop) fadeEnds(samples, 0, Math.ceil(samples.length / 10));
  const { wave, gain } = normalisedWave(samples, take.rate);
  return { wave: take.eightBits ? inEightBits(wave) : wave, gain, loop };
}
