import type { Exclusive } from '../../midi/exclusive/exclusive.js';
import { GsPartParameter, gsPartParameterAt } from '../../midi/exclusive/manufacturer.js';
import { masterVolumeOf } from '../../song/levels.js';
import type { SongMessage } from '../../song/messages.js';

const RESETS = { gmOn: 'gm', gm2On: 'gm2', gmOff: 'gm-off', gsReset: 'gs', xgOn: 'xg' } as const;
const [GS_MASTER_VOLUME, GS_KEY_SHIFT] = [0x400004, 0x400005];
const [XG_MASTER_VOLUME, XG_TRANSPOSE] = [0x000004, 0x000006];
/** `08 nn 07`, where nn is the part. */
const XG_PART_MODE = 0x080007;

/** The parts that listen to a channel of the port that the message came through. */
type PartsOf = (channel: number) => number[];
type Parameter = Extract<Exclusive, { type: 'gsParameter' | 'xgParameter' }>;

function keyTuning(
  message: { bank?: number; program: number },
  realTime: boolean,
  changes: readonly { key: number; pitch: number | null }[],
): SongMessage {
  const keys = changes.flatMap(({ key, pitch }) => (pitch === null ? [] : [{ key, pitch }]));
  return { type: 'keyTuning', bank: message.bank ?? 0, program: message.program, realTime, keys };
}

/** The GS and XG parameters that say what a universal message can. */
function parameterMeaning({ type, address, data }: Parameter, partsOf: PartsOf): SongMessage | undefined {
  const isGs = type === 'gsParameter';
  if (data.length === 1 && address === (isGs ? GS_MASTER_VOLUME : XG_MASTER_VOLUME)) {
    return { type: 'masterVolume', value: masterVolumeOf(data[0]) };
  }
  if (data.length === 1 && address === (isGs ? GS_KEY_SHIFT : XG_TRANSPOSE)) {
    return { type: 'masterTuning', range: 'coarse', cents: (data[0] - 64) * 100 };
  }
  const ofPart = isGs ? gsPartParameterAt(address) : undefined;
  if (ofPart?.parameter !== GsPartParameter.ScaleTuning || data.length !== 12) return undefined;
  return { type: 'scaleTuning', parts: partsOf(ofPart.channel), realTime: true, cents: data.map((byte) => byte - 64) };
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
    case 'gsParameter':
    case 'xgParameter':
      return parameterMeaning(message, partsOf);
    default:
      return undefined;
  }
}

/** The channel that a GS or XG message makes a drum part or a normal one. */
export function partModeOf(message: Exclusive): { channel: number; isRhythmPart: boolean } | undefined {
  if (message.type === 'xgParameter' && (message.address & ~0x0f00) === XG_PART_MODE) {
    return { channel: (message.address >> 8) & 0x0f, isRhythmPart: message.data[0] > 0 };
  }
  if (message.type !== 'gsParameter') return undefined;
  const ofPart = gsPartParameterAt(message.address);
  if (ofPart?.parameter !== GsPartParameter.UseForRhythm) return undefined;
  return { channel: ofPart.channel, isRhythmPart: message.data[0] > 0 };
}
