import {
  type Device,
  DRUM_GROUPS,
  type Instrument,
  type SampledVoice,
  type Wave,
  type WavetableVoice,
  type Zone,
} from '#formats';
import { chipOscillatorsOf, decibelsOf, ENVELOPE_RANGE_DB } from '#render';
import { type Claim, OVERHEAD_BYTES } from './allocation.js';
import { attenuationOf, chipArticulation, envelopeParameters } from './articulation.js';
import { LOUDNESS_EXPONENT } from './envelope-fit.js';
import { decayEnd, type Envelope, NoteLevels } from './levels.js';
import { DETAILS, type Player } from './quality.js';
import { record, type Recording, type Take } from './recording.js';
import { TakePlanner } from './take-planner.js';
import { framesWithTwinLoop } from './twin-loops.js';
import type { InstrumentUse, KeyUse } from './usage.js';
import { type ChipVoice, pitchOf, spanOf } from './voice-periods.js';

const LEGATO_GROUP = DRUM_GROUPS.length + 1;

/** Keys of one zone that share a sound. */
export interface KeyGroup {
  zone: Zone<ChipVoice>;
  keys: KeyUse[];
  /** What to record, or for a wavetable voice whose own wave will do, its envelope. */
  sound: Take | Envelope;
}

type Planned = ReturnType<Claim<KeyGroup[]>['planAt']>;

function soundingKey({ keyTracking }: Instrument, key: number): number {
  return keyTracking ? keyTracking.offset + keyTracking.slope * key : key;
}

/** The envelope of a wavetable voice, where DLS can follow it: DLS has one rate of decay, and the chip has two. */
function directEnvelope(voice: WavetableVoice, seconds: number): Envelope | undefined {
  const [oscillator] = chipOscillatorsOf(voice, 60);
  const { attackSeconds, decaySeconds, sustainSeconds, releaseSeconds, sustainLevel, ignoresKeyOff } = oscillator;
  const sustains = sustainLevel > 0 && sustainSeconds < Infinity && decayEnd(oscillator) < seconds;
  if (voice.filter || attackSeconds === Infinity || (sustains && sustainLevel < 1)) return undefined;
  const decayRate = ENVELOPE_RANGE_DB / (sustains ? sustainSeconds : decaySeconds);
  const sustainFall = sustains ? ENVELOPE_RANGE_DB : Math.min(ENVELOPE_RANGE_DB, -decibelsOf(sustainLevel));
  const heldRate = sustainFall === ENVELOPE_RANGE_DB ? decayRate : 0;
  const releaseRate = ignoresKeyOff ? heldRate : ENVELOPE_RANGE_DB / releaseSeconds;
  return { attackSeconds, holdSeconds: 0, decayRate, sustainFall, releaseRate };
}

function splitKeys(instrument: Instrument, voice: ChipVoice, keys: readonly KeyUse[], span: number): KeyUse[][] {
  const hasOnePitch = voice.kind === 'fm' ? voice.fixedKey !== undefined : voice.fixedPitch;
  const isFixed = hasOnePitch && !voice.filter?.followsKey;
  const sounding = keys.map(({ key }) => soundingKey(instrument, key));
  if (isFixed) return [[...keys]];
  // Groups of even width, so that no key is further from its recording than it need be.
  const range = Math.abs(sounding[sounding.length - 1] - sounding[0]) + 1;
  const width = range / Math.ceil(range / (span + 1));
  const groups: KeyUse[][] = [];
  let first = -Infinity;
  keys.forEach((use, index) => {
    if (Math.abs(sounding[index] - first) >= width) [first, groups[groups.length]] = [sounding[index], []];
    groups[groups.length - 1].push(use);
  });
  return groups;
}

/** The loudness that a zone gives the song, summed over time. */
function weightOf(instrument: Instrument, voice: ChipVoice, used: readonly KeyUse[]): number {
  return used.reduce((sum, { key, gates, loudness }) => {
    const gate = gates.reduce((total, each) => total + each, 0) / gates.length;
    const note = new NoteLevels(chipOscillatorsOf(voice, soundingKey(instrument, key)), gate);
    const step = (gate + 0.3) / 8;
    const times = Array.from({ length: 8 }, (_, index) => (index + 0.25) * step);
    return sum + loudness * step * times.reduce((total, time) => total + note.loudnessAt(time) ** LOUDNESS_EXPONENT, 0);
  }, 0);
}

/** A wavetable voice played from its own wave, where DLS can follow its envelope. `sharers` zones use that wave. */
function directPlan(
  zone: Zone<ChipVoice>,
  keys: KeyUse[],
  slowest: number,
  sharers: number,
  player: Player,
): Planned | undefined {
  const { voice } = zone;
  if (voice.kind !== 'wavetable') return undefined;
  const { end, loop } = spanOf(voice);
  const envelope = end > 0 && slowest > 0 ? directEnvelope(voice, loop > 0 ? Infinity : end / slowest) : undefined;
  const frames = loop > 0 && player.halvesLoops ? framesWithTwinLoop(end - loop, loop) : end;
  return envelope && { plan: [{ zone, keys, sound: envelope }], bytes: (2 * frames) / sharers + OVERHEAD_BYTES };
}

/** How a zone would be recorded at each detail, without recording any of it. Keys that make no sound are left out. */
export function claimOf(
  instrument: Instrument,
  zone: Zone<ChipVoice>,
  used: KeyUse[],
  sharers: number,
  player: Player,
): Claim<KeyGroup[]> {
  const { voice } = zone;
  const direct = directPlan(zone, used, pitchOf(voice, soundingKey(instrument, used[0].key)), sharers, player);
  const dry = voice.kind === 'wavetable' ? { ...voice, envelope: { ...voice.envelope, eam: false } } : voice;
  const planner = new TakePlanner(dry, player);
  const planAt = (row: number): Planned => {
    const takes = splitKeys(instrument, voice, used, DETAILS[row].keySpan).flatMap((keys) => {
      const total = keys.reduce((sum, use) => sum + use.loudness, 0);
      const key = soundingKey(
        instrument,
        Math.round(keys.reduce((sum, use) => sum + use.key * use.loudness, 0) / total),
      );
      const speed =
        Math.max(...keys.map((use) => pitchOf(voice, soundingKey(instrument, use.key)))) / pitchOf(voice, key);
      const planned = planner.plan(
        key,
        speed,
        keys.flatMap((use) => use.gates),
        DETAILS[row],
      );
      return planned ? [{ group: { zone, keys, sound: planned.take }, bytes: planned.bytes + OVERHEAD_BYTES }] : [];
    });
    const bytes = takes.reduce((sum, take) => sum + take.bytes, 0);
    const isDirect = direct && (direct.bytes <= bytes || row === DETAILS.length - 1);
    return isDirect ? direct : { plan: takes.map(({ group }) => group), bytes };
  };
  return { weight: weightOf(instrument, voice, used), planAt };
}

/** The chip's levels and rates change along the keyboard, where a recording's would not. */
function scaledToKey({ voice, key: recorded, plan }: Take, key: number): { envelope: Envelope; gain: number } {
  const [there, here] = [recorded, key].map((each) => new NoteLevels(chipOscillatorsOf(voice, each)));
  const ratio = (stage: 'decaySeconds' | 'sustainSeconds' | 'releaseSeconds'): number | undefined => {
    const value = (there.carriers.at(-1)?.[stage] ?? 0) / (here.carriers.at(-1)?.[stage] ?? 0);
    return value > 0 && value < Infinity ? value : undefined;
  };
  const { decayRate, releaseRate } = plan.envelope;
  const envelope = {
    ...plan.envelope,
    decayRate: decayRate * (ratio('sustainSeconds') ?? ratio('decaySeconds') ?? 1),
    releaseRate: releaseRate * (ratio('releaseSeconds') ?? 1),
  };
  return { envelope, gain: here.peak / there.peak || 1 };
}

function ownWave(voice: WavetableVoice, wave: Wave): Recording & { end: number } {
  const { end, loop } = spanOf(voice);
  const [{ level }] = chipOscillatorsOf(voice, 60);
  return { wave, gain: level, end, loop: loop > 0 ? { start: end - loop, end, untilRelease: false } : undefined };
}

function exclusiveGroupOf({ role, drumKey }: Instrument, key: number, legato: boolean): number {
  if (legato) return LEGATO_GROUP;
  return role === 'drums' ? DRUM_GROUPS.findIndex((keys) => keys.includes(drumKey ?? key)) + 1 : 0;
}

/** The sampled zones that play a group's keys as the chip does. */
export function bakeGroup({ zone, keys, sound }: KeyGroup, use: InstrumentUse, device: Device): Zone<SampledVoice>[] {
  const { instrument } = use;
  const { voice } = zone;
  const direct = voice.kind === 'wavetable' && 'wave' in voice.source ? ownWave(voice, voice.source.wave) : undefined;
  const recorded = 'plan' in sound ? record(sound) : direct;
  if (!recorded) return [];
  const { gain, ...played } = recorded;
  const recordedPitch = 'plan' in sound ? pitchOf(voice, sound.key) : played.wave.sampleRate;
  const { parameters, modulators } = chipArticulation(voice, device, use.modulation);
  return keys.map(({ key }): Zone<SampledVoice> => {
    const tune = 1200 * Math.log2(pitchOf(voice, soundingKey(instrument, key)) / recordedPitch);
    const atKey = 'plan' in sound ? scaledToKey(sound, soundingKey(instrument, key)) : { envelope: sound, gain: 1 };
    const attenuation = (parameters.attenuation ?? 0) + attenuationOf(gain * atKey.gain);
    const own = { ...parameters, ...envelopeParameters(atKey.envelope), attenuation, tune };
    const exclusiveGroup = exclusiveGroupOf(instrument, key, use.legato);
    const sampled = { ...played, rootKey: key, exclusiveGroup, parameters: own, modulators };
    return { ...zone, keyLow: key, keyHigh: key, voice: { kind: 'sampled', ...sampled } };
  });
}
