import type { Exclusive } from '../../midi/exclusive/exclusive.js';
import type { SongMessage } from '../../song/messages.js';

const RESETS = { gmOn: 'gm', gm2On: 'gm2', gmOff: 'gm-off', gsReset: 'gs', xgOn: 'xg' } as const;

/** The parts that listen to a channel of the port that the message came through. */
type PartsOf = (channel: number) => number[];

function keyTuning(
  message: { bank?: number; program: number },
  realTime: boolean,
  changes: readonly { key: number; pitch: number | null }[],
): SongMessage {
  const keys = changes.flatMap(({ key, pitch }) => (pitch === null ? [] : [{ key, pitch }]));
  return { type: 'keyTuning', bank: message.bank ?? 0, program: message.program, realTime, keys };
}

/** What an exclusive means to a song, if anything. */
export function meaningOf(message: Exclusive, partsOf: PartsOf): SongMessage | undefined {
  switch (message.type) {
    case 'gmOn':
    case 'gm2On':
    case 'gmOff':
    case 'gsReset':
    case 'xgOn':
      return { type: 'reset', standard: RESETS[message.type] };
    case 'masterVolume':
    case 'masterBalance':
      return { type: message.type, value: message.value };
    case 'masterFineTuning':
      return { type: 'masterTuning', range: 'fine', cents: message.cents };
    case 'masterCoarseTuning':
      return { type: 'masterTuning', range: 'coarse', cents: message.semitones * 100 };
    case 'tuningDump':
    case 'bankTuningDump':
      return keyTuning(
        message,
        false,
        message.pitches.map((pitch, key) => ({ key, pitch })),
      );
    case 'noteTuning':
    case 'bankNoteTuning':
    case 'bankNoteTuningSetup':
      return keyTuning(message, message.type !== 'bankNoteTuningSetup', message.changes);
    case 'scaleTuning':
    case 'scaleTuningSetup':
    case 'fineScaleTuning':
    case 'fineScaleTuningSetup': {
      const realTime = !message.type.endsWith('Setup');
      return { type: 'scaleTuning', parts: message.channels.flatMap(partsOf), realTime, cents: message.cents };
    }
    case 'mip': {
      const priorities = message.priorities.flatMap(({ channel, voices }) =>
        partsOf(channel).map((part) => ({ part, voices })),
      );
      return { type: 'polyphony', priorities };
    }
    default:
      return undefined;
  }
}
