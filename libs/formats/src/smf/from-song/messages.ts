import type { Exclusive } from '../../midi/exclusive/exclusive.js';
import { ALL_DEVICES } from '../../midi/exclusive/layout.js';
import { GS_DEVICE } from '../../midi/exclusive/manufacturer.js';
import type { SongMessage } from '../../song/messages.js';

const device = ALL_DEVICES;
const MOST_CHANGES = 127;
/** The highest offset that 14 bits over 200 cents can give. */
const HIGHEST_FINE_CENTS = (8191 * 100) / 8192;

const RESETS: Readonly<Record<Extract<SongMessage, { type: 'reset' }>['standard'], Exclusive>> = {
  gm: { type: 'gmOn', device },
  gm2: { type: 'gm2On', device },
  'gm-off': { type: 'gmOff', device },
  gs: { type: 'gsReset', device: GS_DEVICE },
  xg: { type: 'xgOn', device: 0 },
};

function clamp(value: number, low: number, high: number): number {
  return Math.max(low, Math.min(high, value));
}

function keyTunings({ bank, program, realTime, keys }: Extract<SongMessage, { type: 'keyTuning' }>): Exclusive[] {
  return Array.from({ length: Math.ceil(keys.length / MOST_CHANGES) }, (_, index): Exclusive => {
    const changes = keys.slice(index * MOST_CHANGES, (index + 1) * MOST_CHANGES);
    if (realTime && bank === 0) return { type: 'noteTuning', device, program, changes };
    return { type: realTime ? 'bankNoteTuning' : 'bankNoteTuningSetup', device, bank, program, changes };
  });
}

function scaleTuning(channels: number[], realTime: boolean, cents: number[]): Exclusive {
  if (cents.every((offset) => Number.isInteger(offset) && offset >= -64 && offset <= 63)) {
    return { type: realTime ? 'scaleTuning' : 'scaleTuningSetup', device, channels, cents };
  }
  const fitted = cents.map((offset) => clamp(offset, -100, HIGHEST_FINE_CENTS));
  return { type: realTime ? 'fineScaleTuning' : 'fineScaleTuningSetup', device, channels, cents: fitted };
}

/** A song's message as the exclusives for one port. `channelOf` gives the channel of a part that is on that port. */
export function exclusivesFor(message: SongMessage, channelOf: (part: number) => number | undefined): Exclusive[] {
  switch (message.type) {
    case 'reset':
      return [RESETS[message.standard]];
    case 'masterVolume':
    case 'masterBalance':
      return [{ type: message.type, device, value: Math.round(message.value) }];
    case 'masterTuning':
      return message.range === 'fine'
        ? [{ type: 'masterFineTuning', device, cents: clamp(message.cents, -100, HIGHEST_FINE_CENTS) }]
        : [{ type: 'masterCoarseTuning', device, unused: 0, semitones: clamp(message.cents / 100, -64, 63) }];
    case 'keyTuning':
      return keyTunings(message);
    case 'scaleTuning': {
      const channels = message.parts.flatMap((part) => channelOf(part) ?? []);
      return channels.length > 0 ? [scaleTuning(channels, message.realTime, message.cents)] : [];
    }
    case 'polyphony': {
      const priorities = message.priorities.flatMap(({ part, voices }) => {
        const channel = channelOf(part);
        return channel === undefined ? [] : [{ channel, voices: Math.min(voices, 127) }];
      });
      return priorities.length > 0 ? [{ type: 'mip', device, priorities }] : [];
    }
    case 'exclusive':
      return [{ type: 'otherExclusive', bytes: message.bytes }];
  }
}
