/** The status bytes of MIDI 1.0. Those of channel messages are given for channel 1. */
export const Status = {
  NoteOff: 0x80,
  NoteOn: 0x90,
  KeyPressure: 0xa0,
  Control: 0xb0,
  Program: 0xc0,
  ChannelPressure: 0xd0,
  PitchBend: 0xe0,
  Exclusive: 0xf0,
  QuarterFrame: 0xf1,
  SongPosition: 0xf2,
  SongSelect: 0xf3,
  EndOfExclusive: 0xf7,
  FirstRealTime: 0xf8,
} as const;

export const CHANNELS_PER_PORT = 16;

const BARE_MESSAGES = {
  endOfExclusive: 0xf7,
  tuneRequest: 0xf6,
  clock: 0xf8,
  start: 0xfa,
  continue: 0xfb,
  stop: 0xfc,
  activeSensing: 0xfe,
  systemReset: 0xff,
} as const;

type BareType = keyof typeof BARE_MESSAGES;

const BARE_TYPES = new Map<number, BareType>(
  Object.entries(BARE_MESSAGES).map(([type, status]) => [status, type as BareType]),
);

/** Any message but an exclusive, decoded. Channels count from 0. */
export type ShortMessage =
  | { type: 'noteOff' | 'noteOn'; channel: number; key: number; velocity: number }
  | { type: 'keyPressure'; channel: number; key: number; pressure: number }
  | { type: 'control'; channel: number; controller: number; value: number }
  | { type: 'program'; channel: number; program: number }
  | { type: 'channelPressure'; channel: number; pressure: number }
  | { type: 'pitchBend'; channel: number; value: number }
  /** One nibble of a time code: `piece` runs from 0, the low one of the frames, to 7, the high one of the hours. */
  | { type: 'quarterFrame'; piece: number; nibble: number }
  | { type: 'songPosition'; sixteenths: number }
  | { type: 'songSelect'; song: number }
  | { type: BareType }
  | { type: 'undefinedStatus'; status: number };

/** Data bytes after a status byte other than F0. */
export function dataLengthOf(status: number): number {
  if (status < Status.Exclusive) return (status & 0xe0) === Status.Program ? 1 : 2;
  if (status === Status.SongPosition) return 2;
  return status === Status.QuarterFrame || status === Status.SongSelect ? 1 : 0;
}

/** What a MIDI message of up to three bytes means. */
export function decodeShortMessage(status: number, data1: number = 0, data2: number = 0): ShortMessage {
  const channel = status & 0x0f;
  switch (status < Status.Exclusive ? status & 0xf0 : status) {
    case Status.NoteOff:
      return { type: 'noteOff', channel, key: data1, velocity: data2 };
    case Status.NoteOn:
      return { type: 'noteOn', channel, key: data1, velocity: data2 };
    case Status.KeyPressure:
      return { type: 'keyPressure', channel, key: data1, pressure: data2 };
    case Status.Control:
      return { type: 'control', channel, controller: data1, value: data2 };
    case Status.Program:
      return { type: 'program', channel, program: data1 };
    case Status.ChannelPressure:
      return { type: 'channelPressure', channel, pressure: data1 };
    case Status.PitchBend:
      return { type: 'pitchBend', channel, value: (data2 << 7) | data1 };
    case Status.QuarterFrame:
      return { type: 'quarterFrame', piece: data1 >> 4, nibble: data1 & 0x0f };
    case Status.SongPosition:
      return { type: 'songPosition', sixteenths: (data2 << 7) | data1 };
    case Status.SongSelect:
      return { type: 'songSelect', song: data1 };
    default: {
      const type = BARE_TYPES.get(status);
      return type ? { type } : { type: 'undefinedStatus', status };
    }
  }
}

/** The status byte and its data bytes. */
export function encodeShortMessage(message: ShortMessage): number[] {
  switch (message.type) {
    case 'noteOff':
      return [Status.NoteOff | message.channel, message.key, message.velocity];
    case 'noteOn':
      return [Status.NoteOn | message.channel, message.key, message.velocity];
    case 'keyPressure':
      return [Status.KeyPressure | message.channel, message.key, message.pressure];
    case 'control':
      return [Status.Control | message.channel, message.controller, message.value];
    case 'program':
      return [Status.Program | message.channel, message.program];
    case 'channelPressure':
      return [Status.ChannelPressure | message.channel, message.pressure];
    case 'pitchBend':
      return [Status.PitchBend | message.channel, message.value & 0x7f, message.value >> 7];
    case 'quarterFrame':
      return [Status.QuarterFrame, (message.piece << 4) | message.nibble];
    case 'songPosition':
      return [Status.SongPosition, message.sixteenths & 0x7f, message.sixteenths >> 7];
    case 'songSelect':
      return [Status.SongSelect, message.song];
    case 'undefinedStatus':
      return [message.status];
    default:
      return [BARE_MESSAGES[message.type]];
  }
}
