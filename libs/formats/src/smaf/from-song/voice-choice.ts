import { type FmVoice, type Instrument, type WavetableVoice, zoneMatches } from '../../song/index.js';
import type { SmafLosses } from '../codes.js';

export type ChipVoice = FmVoice | WavetableVoice;

/** The one voice that a chip plays for a note: that of the first zone that matches. */
export function chipVoiceOf(instrument: Instrument, key: number, velocity: number): ChipVoice | undefined {
  const voice = instrument.zones.find((zone) => zoneMatches(zone, key, velocity))?.voice;
  return voice?.kind === 'sampled' ? undefined : voice;
}

/** The key at which a voice sounds on a chip that tracks every program in full. */
export function untrackedKey({ keyTracking }: Instrument, key: number, losses: SmafLosses): number {
  const exact = keyTracking ? keyTracking.offset + keyTracking.slope * key : key;
  if (!Number.isInteger(exact)) losses.add('smaf-pitch-rounded', 'Notes between two keys were moved to the nearest');
  return Math.round(exact);
}
