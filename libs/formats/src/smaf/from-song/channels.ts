import { FormatError } from '../../core/index.js';
import type { Part, SongMessage } from '../../song/index.js';
import type { SmafLosses } from '../codes.js';
import type { SmafChannelStatus } from '../document.js';

export const SCORE_CHANNELS = 16;

/** Each part's channel: its own where that is free, and else the first that is. */
export function assignChannels(parts: readonly Pick<Part, 'channel'>[]): number[] {
  if (parts.length > SCORE_CHANNELS) {
    throw new FormatError(
      'unwritable',
      `A SMAF score has ${SCORE_CHANNELS} channels, and the song has ${parts.length} parts`,
    );
  }
  const free = new Set(Array.from({ length: SCORE_CHANNELS }, (_, channel) => channel));
  const kept = parts.map(({ channel }) => (free.delete(channel) ? channel : undefined));
  const spare = [...free];
  return kept.map((channel) => channel ?? spare.splice(0, 1)[0]);
}

export function channelStatusOf(part: Part | undefined): SmafChannelStatus {
  const vibration = part?.vibrates === true || part?.role === 'vibrator';
  const channelType = part?.role === 'drums' ? 3 : Number(part?.melody === true);
  return { keyControl: 0, vibration, led: part?.lights === true, reserved: 0, channelType };
}

const MESSAGE_NAMES: Readonly<Record<Exclude<SongMessage['type'], 'reset' | 'masterVolume'>, string>> = {
  masterBalance: 'Master balance messages',
  masterTuning: 'Tuning messages',
  keyTuning: 'Tuning messages',
  scaleTuning: 'Tuning messages',
  polyphony: 'SP-MIDI channel priorities',
  exclusive: 'MIDI exclusive messages',
};

export function dropEvents(what: string, losses: SmafLosses): void {
  losses.add('smaf-events-dropped', `${what} were dropped`);
}

export function dropMessage(type: keyof typeof MESSAGE_NAMES, losses: SmafLosses): void {
  dropEvents(MESSAGE_NAMES[type], losses);
}
