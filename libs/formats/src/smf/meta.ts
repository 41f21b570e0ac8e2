import { FormatError } from '../core/errors.js';

export const MetaType = {
  SequenceNumber: 0x00,
  Text: 0x01,
  Copyright: 0x02,
  TrackName: 0x03,
  InstrumentName: 0x04,
  Lyric: 0x05,
  Marker: 0x06,
  CuePoint: 0x07,
  ProgramName: 0x08,
  DeviceName: 0x09,
  ChannelPrefix: 0x20,
  Port: 0x21,
  EndOfTrack: 0x2f,
  Tempo: 0x51,
  SmpteOffset: 0x54,
  TimeSignature: 0x58,
  KeySignature: 0x59,
  PatchTypePrefix: 0x60,
  SequencerSpecific: 0x7f,
} as const;

// prettier-ignore
const TEXT_TYPES = [
  'text', 'copyright', 'trackName', 'instrumentName', 'lyric', 'marker', 'cuePoint', 'programName', 'deviceName',
] as const;
const LAST_TEXT_TYPE = 0x0f;
const PATCH_TYPES = ['gm1', 'gm2', 'dls'] as const;
const FRAME_RATES = [24, 25, 29, 30];

export type PatchType = (typeof PATCH_TYPES)[number];

/** A meta event, decoded. Text stays bytes, since its encoding is judged over the whole file. */
export type MetaEvent =
  /** Without a number, the track's place in the file counts. */
  | { type: 'sequenceNumber'; number?: number }
  | { type: (typeof TEXT_TYPES)[number] | 'sequencerSpecific'; data: Uint8Array }
  | { type: 'channelPrefix'; channel: number }
  | { type: 'port'; port: number }
  | { type: 'endOfTrack' }
  | { type: 'tempo'; microsPerQuarter: number }
  | {
      type: 'smpteOffset';
      framesPerSecond: number;
      hours: number;
      minutes: number;
      seconds: number;
      frames: number;
      hundredths: number;
    }
  | { type: 'timeSignature'; numerator: number; denominator: number; clocksPerClick: number; notated32nds: number }
  | { type: 'keySignature'; sharps: number; minor: boolean }
  | { type: 'patchTypePrefix'; patchType: PatchType }
  /** Of an undefined type, or `malformed`: of a defined one, with data that does not fit it. */
  | { type: 'otherMeta'; metaType: number; data: Uint8Array; malformed?: boolean };

/** Types 01 to 0F are all text, whether or not they have a meaning yet. */
export function isTextType(metaType: number): boolean {
  return metaType >= MetaType.Text && metaType <= LAST_TEXT_TYPE;
}

/** For each type, the least data that it needs (a reader must ignore any more) and its decoder. */
const DECODERS: Readonly<Record<number, [number, (data: Uint8Array) => MetaEvent | false]>> = {
  [MetaType.SequenceNumber]: [
    0,
    (data) => ({ type: 'sequenceNumber', ...(data.length >= 2 && { number: (data[0] << 8) | data[1] }) }),
  ],
  [MetaType.ChannelPrefix]: [1, ([channel]) => ({ type: 'channelPrefix', channel })],
  [MetaType.Port]: [1, ([port]) => ({ type: 'port', port })],
  [MetaType.EndOfTrack]: [0, () => ({ type: 'endOfTrack' })],
  [MetaType.Tempo]: [
    3,
    (data) => {
      const microsPerQuarter = (data[0] << 16) | (data[1] << 8) | data[2];
      return microsPerQuarter > 0 && { type: 'tempo', microsPerQuarter };
    },
  ],
  [MetaType.SmpteOffset]: [
    5,
    ([first, minutes, seconds, frames, hundredths]) => {
      const [framesPerSecond, hours] = [FRAME_RATES[(first >> 5) & 3], first & 0x1f];
      return { type: 'smpteOffset', framesPerSecond, hours, minutes, seconds, frames, hundredths };
    },
  ],
  [MetaType.TimeSignature]: [
    2,
    ([numerator, power, clocksPerClick = 24, notated32nds = 8]) =>
      numerator > 0 &&
      power <= 8 && { type: 'timeSignature', numerator, denominator: 2 ** power, clocksPerClick, notated32nds },
  ],
  [MetaType.KeySignature]: [
    2,
    ([byte, mode]) => {
      const sharps = (byte << 24) >> 24;
      return Math.abs(sharps) <= 7 && { type: 'keySignature', sharps, minor: mode !== 0 };
    },
  ],
  [MetaType.PatchTypePrefix]: [
    1,
    ([code]) => code >= 1 && code <= 3 && { type: 'patchTypePrefix', patchType: PATCH_TYPES[code - 1] },
  ],
  [MetaType.SequencerSpecific]: [0, (data) => ({ type: 'sequencerSpecific', data })],
};

/** What an SMF meta event means. */
export function decodeMeta(metaType: number, data: Uint8Array): MetaEvent {
  if (metaType >= MetaType.Text && metaType <= TEXT_TYPES.length) return { type: TEXT_TYPES[metaType - 1], data };
  if (!(metaType in DECODERS)) return { type: 'otherMeta', metaType, data };
  const [needed, decode] = DECODERS[metaType];
  return (data.length >= needed && decode(data)) || { type: 'otherMeta', metaType, data, malformed: true };
}

/** A meta event as it is stored. */
export interface StoredMeta {
  metaType: number;
  data: Uint8Array;
}

function stored(metaType: number, ...values: number[]): StoredMeta {
  if (values.some((value) => !Number.isInteger(value) || value < 0 || value > 0xff)) {
    throw new FormatError('unwritable', `A value does not fit meta event ${metaType.toString(16).padStart(2, '0')}`);
  }
  return { metaType, data: Uint8Array.from(values) };
}

/** The type and data that store a meta event. */
export function encodeMeta(event: MetaEvent): StoredMeta {
  switch (event.type) {
    case 'sequenceNumber':
      return stored(
        MetaType.SequenceNumber,
        ...(event.number === undefined ? [] : [event.number >> 8, event.number & 0xff]),
      );
    case 'channelPrefix':
      return stored(MetaType.ChannelPrefix, event.channel);
    case 'port':
      return stored(MetaType.Port, event.port);
    case 'endOfTrack':
      return stored(MetaType.EndOfTrack);
    case 'tempo': {
      const micros = Math.round(event.microsPerQuarter);
      return stored(MetaType.Tempo, Math.floor(micros / 0x10000), (micros >> 8) & 0xff, micros & 0xff);
    }
    case 'smpteOffset': {
      const first = (FRAME_RATES.indexOf(event.framesPerSecond) << 5) | event.hours;
      return stored(MetaType.SmpteOffset, first, event.minutes, event.seconds, event.frames, event.hundredths);
    }
    case 'timeSignature': {
      const power = Math.log2(event.denominator);
      return stored(MetaType.TimeSignature, event.numerator, power, event.clocksPerClick, event.notated32nds);
    }
    case 'keySignature':
      return stored(MetaType.KeySignature, event.sharps & 0xff, Number(event.minor));
    case 'patchTypePrefix':
      return stored(MetaType.PatchTypePrefix, PATCH_TYPES.indexOf(event.patchType) + 1);
    case 'sequencerSpecific':
      return { metaType: MetaType.SequencerSpecific, data: event.data };
    case 'otherMeta':
      return { metaType: event.metaType, data: event.data };
    default:
      return { metaType: TEXT_TYPES.indexOf(event.type) + 1, data: event.data };
  }
}
