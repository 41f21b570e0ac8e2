import { SAMPLED_DRUMS } from './chip-voice.js';
import { type Instrument, zoneMatches } from './instrument.js';
import type { Device } from './song.js';

/** How a device turns velocity and master volume into loudness. Volume and expression follow `controllerGain` on all. */
export interface LevelLaw {
  /** Amplitude is `(velocity / 127) ** velocityExponent`. */
  velocityExponent: number;
  /** 0 to 16383, until the song sets it. */
  defaultMasterVolume: number;
  /** What wavetable voices and clips get back from the velocity and master attenuation. */
  sampleBoost: number;
  /** The most that they come to with it; 1 by default. */
  sampleCeiling?: number;
  /** The amplitude of a clip against a wavetable voice; 1 by default. */
  clipLevel?: number;
  /** Whether clips sound the same at any volume and expression. */
  clipsIgnoreVolume?: boolean;
  /** Whether a change of master volume reaches notes that already sound. */
  masterReachesHeldNotes: boolean;
}

export const FULL_MASTER_VOLUME = 16383;

/** A chip's seven-bit master volume on the scale of the `masterVolume` message. `value >> 7` gives it back. */
export function masterVolumeOf(sevenBit: number): number {
  return sevenBit * 129;
}

function chipLaw(defaultMasterVolume: number): LevelLaw {
  return {
    velocityExponent: 1,
    defaultMasterVolume: masterVolumeOf(defaultMasterVolume),
    sampleBoost: 10 ** (12 / 20),
    masterReachesHeldNotes: false,
  };
}

const MA5_LAW: LevelLaw = { ...chipLaw(45), velocityExponent: 2, sampleCeiling: Infinity, clipsIgnoreVolume: true };

/** What sets the chips apart is fitted to Yamaha's recordings. The MA-7, of which there are none, follows the MA-5. */
export const LEVEL_LAWS: Readonly<Record<Device, LevelLaw>> = {
  gm: { velocityExponent: 2, defaultMasterVolume: FULL_MASTER_VOLUME, sampleBoost: 1, masterReachesHeldNotes: true },
  ma1: chipLaw(76),
  ma2: { ...chipLaw(127), clipLevel: 10 ** (2 / 20) },
  ma3: { ...chipLaw(45), clipsIgnoreVolume: true },
  ma5: MA5_LAW,
  ma7: MA5_LAW,
};

/** The amplitude of a volume or expression controller: 40 log10(value / 127) dB. */
export function controllerGain(value: number): number {
  return (value / 127) ** 2;
}

/** The amplitude of a master volume of 0 to 16383. */
export function masterGain(masterVolume: number): number {
  return (masterVolume / FULL_MASTER_VOLUME) ** 2;
}

/**
 * The amplitude that velocity and master volume give a note. `boosted` is for clips and wavetable voices.
 */
export function noteGain(device: Device, velocity: number, masterVolume: number, boosted: boolean = false): number {
  const law = LEVEL_LAWS[device];
  const gain = (velocity / 127) ** law.velocityExponent * masterGain(masterVolume);
  return boosted ? Math.min(law.sampleCeiling ?? 1, gain * law.sampleBoost) : gain;
}

/** The amplitude of a clip. `partGain` is that of its part's volume and expression. */
export function clipGain(device: Device, velocity: number, masterVolume: number, partGain: number): number {
  const { clipLevel = 1, clipsIgnoreVolume } = LEVEL_LAWS[device];
  return noteGain(device, velocity, masterVolume, true) * clipLevel * (clipsIgnoreVolume ? 1 : partGain);
}

/** Whether one of the file's own wavetable voices plays this note. */
export function playsWavetable(instrument: Instrument, key: number, velocity: number): boolean {
  return instrument.zones.some((zone) => zone.voice.kind === 'wavetable' && zoneMatches(zone, key, velocity));
}

/** Whether a sample of the device's built-in kit plays this note. */
export function playsKitSample(device: Device, instrument: Instrument, key: number, velocity: number): boolean {
  const { role, drumKey, zones, zonesOnly } = instrument;
  if ((device !== 'ma3' && device !== 'ma5') || role !== 'drums' || drumKey !== undefined || zonesOnly) return false;
  return SAMPLED_DRUMS.has(key) && !zones.some((zone) => zoneMatches(zone, key, velocity));
}
