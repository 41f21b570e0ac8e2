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
import { attenuationOf, chipArticulation, envelopeParameters } from './articulation.js';
import { decayEnd, type Envelope } from './levels.js';
import type { Quality } from './quality.js';
import { type ChipVoice, pitchOf, planTake, record, type Recording, spanOf, type Take } from './recording.js';
import type { InstrumentUse, KeyUse } from './usage.js';

const LEGATO_GROUP = DRUM_GROUPS.length + 1;

/** The chips scale rates and levels by octaves that start at G, so no recording is stretched across one of those. */
const FIRST_KEY_OF_BLOCKS = 19;

/** Keys of one zone that share a sound. */
export interface KeyGroup {
  zone: Zone<ChipVoice>;
  keys: KeyUse[];
  /** What to record, or for a wavetable voice whose own wave will do, its envelope. */
  sound: Take | Envelope;
}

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
  const octaveOf = (key: number): number => (span < 12 ? Math.floor((Math.round(key) - FIRST_KEY_OF_BLOCKS) / 12) : 0);
  const groups: KeyUse[][] = [];
  for (const use of keys) {
    const group = groups.at(-1);
    const [first, key] = [group?.[0].key ?? 0, use.key].map((each) => soundingKey(instrument, each));
    if (group && (isFixed || (key - first <= span && octaveOf(key) === octaveOf(first)))) group.push(use);
    else groups.push([use]);
  }
  return groups;
}

/** Decides which keys of a zone share a sound, without recording any. Keys that make no sound are left out. */
export function planZone(instrument: Instrument, zone: Zone<ChipVoice>, used: KeyUse[], quality: Quality): KeyGroup[] {
  const { voice } = zone;
  if (voice.kind === 'wavetable') {
    const { end, loop } = spanOf(voice);
    const slowest = pitchOf(voice, soundingKey(instrument, used[0].key));
    if (end === 0 || slowest === 0) return [];
    const envelope = directEnvelope(voice, loop > 0 ? Infinity : end / slowest);
    if (envelope) return [{ zone, keys: used, sound: envelope }];
  }
  const dry = voice.kind === 'wavetable' ? { ...voice, envelope: { ...voice.envelope, eam: false } } : voice;
  return splitKeys(instrument, voice, used, quality.keySpan).flatMap((keys) => {
    const gates = keys.flatMap((use) => use.gates);
    const meanKey = keys.reduce((sum, use) => sum + use.key * use.gates.length, 0) / gates.length;
    const take = planTake(dry, soundingKey(instrument, Math.round(meanKey)), gates, quality);
    return take ? [{ zone, keys, sound: take }] : [];
  });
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
export function bakeGroup(
  { zone, keys, sound }: KeyGroup,
  use: InstrumentUse,
  device: Device,
  quality: Quality,
): Zone<SampledVoice>[] {
  const { instrument } = use;
  const { voice } = zone;
  const own = voice.kind === 'wavetable' && 'wave' in voice.source ? ownWave(voice, voice.source.wave) : undefined;
  const recorded = 'plan' in sound ? record(sound, quality) : own;
  if (!recorded) return [];
  const { gain, ...played } = recorded;
  const recordedPitch = 'plan' in sound ? pitchOf(voice, sound.key) : played.wave.sampleRate;
  const { parameters, modulators } = chipArticulation(voice, device, use.modulation);
  const shared = {
    ...parameters,
    ...envelopeParameters('plan' in sound ? sound.plan.envelope : sound),
    attenuation: (parameters.attenuation ?? 0) + attenuationOf(gain),
  };
  return keys.map(({ key }): Zone<SampledVoice> => {
    const tune = 1200 * Math.log2(pitchOf(voice, soundingKey(instrument, key)) / recordedPitch);
    const exclusiveGroup = exclusiveGroupOf(instrument, key, use.legato);
    const sampled = { ...played, rootKey: key, exclusiveGroup, parameters: { ...shared, tune }, modulators };
    return { ...zone, keyLow: key, keyHigh: key, voice: { kind: 'sampled', ...sampled } };
  });
}
