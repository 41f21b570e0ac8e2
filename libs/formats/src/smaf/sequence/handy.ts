import { type ByteReader, type ByteWriter, FormatError } from '../../core/index.js';
import type { SmafContext } from '../codes.js';
import { packFields } from '../coding/bits.js';
import { exclusiveOf, type Grammar, payloadOf, type SmafEvent, type SmafEventOf } from './events.js';

/** The longest duration or gate of Handy Phone Standard, in ticks. */
export const MAX_HANDY_TIME = 16511;

export const HandyControl = {
  program: 0x0, bank: 0x1, octaveShift: 0x2, modulation: 0x3, pitchBend: 0x4, volume: 0x7, pan: 0xa, expression: 0xb,
} as const; // prettier-ignore

/** The two-byte controls of SMAF 4.4.1, in the order of their codes, with the values that codes 1 to 14 stand for. */
// prettier-ignore
export const SHORT_CONTROLS: readonly { control: number; values: readonly number[] }[] = [
  { control: HandyControl.expression, values: [0, 31, 39, 47, 55, 63, 71, 79, 87, 95, 103, 111, 119, 127] },
  { control: HandyControl.pitchBend, values: [8, 16, 24, 32, 40, 48, 56, 64, 72, 80, 88, 96, 104, 112] },
  { control: HandyControl.modulation, values: [0, 8, 16, 24, 32, 40, 48, 56, 64, 72, 80, 96, 112, 127] },
];

const LONG_CONTROL = 3;
const END_MARKER = [0, 0, 0, 0];
const NOTE_STATUS = { channel: 2, octave: 2, note: 4 } as const;
const WAVE_STATUS = { channel: 2, wave: 6 } as const;
const CONTROL_STATUS = { channel: 2, form: 2, detail: 4 } as const;

/** The value of a control in either form; nothing for a reserved short code. */
export function handyControlValue(event: SmafEventOf<'handyControl' | 'shortControl'>): number | undefined {
  if (event.type === 'handyControl') return event.value;
  return SHORT_CONTROLS.find(({ control }) => control === event.control)?.values[event.code - 1];
}

/** SMAF 4.4.1: two-byte times start at 128. */
function readTime(reader: ByteReader, context: SmafContext): number {
  const first = reader.u8();
  if (first < 0x80) return first;
  const second = reader.u8();
  if (second >= 0x80) {
    const message = 'The second byte of a time has its top bit set, which is ignored';
    context.diagnostics.repair('warning', 'smaf-irregular-event', reader.offset - 1, message);
  }
  return ((first & 0x7f) << 7) + (second & 0x7f) + 128;
}

function writeTime(writer: ByteWriter, ticks: number): void {
  if (!Number.isInteger(ticks) || ticks < 0 || ticks > MAX_HANDY_TIME) {
    throw new FormatError('unwritable', `A time of ${ticks} ticks is outside Handy Phone Standard's ${MAX_HANDY_TIME}`);
  }
  if (ticks < 128) writer.u8(ticks);
  else writer.u8(0x80 | ((ticks - 128) >> 7)).u8((ticks - 128) & 0x7f);
}

/** Adds the durations and the end marker that score, audio and master tracks share. */
export function withHandyTimes(events: Pick<Grammar, 'read' | 'write'>): Grammar {
  return {
    ...events,
    readTimed(reader, context) {
      const atEnd = END_MARKER.every((zero, index) => reader.data[reader.position + index] === zero);
      if (!atEnd) return events.read(reader, context, readTime(reader, context));
      reader.skip(END_MARKER.length);
      return { type: 'end', delta: 0 };
    },
    writeTimed(writer, event) {
      if (event.type === 'end' && event.delta === 0) return void writer.bytes(END_MARKER);
      writeTime(writer, event.delta);
      events.write(writer, event);
    },
  };
}

function readControl(reader: ByteReader, delta: number): SmafEvent {
  const status = reader.u8();
  const [channel, form, detail] = [status >> 6, (status >> 4) & 3, status & 15];
  if (form === LONG_CONTROL) return { type: 'handyControl', delta, channel, control: detail, value: reader.u8() };
  return { type: 'shortControl', delta, channel, control: SHORT_CONTROLS[form].control, code: detail };
}

function readSystemEvent(reader: ByteReader, delta: number): SmafEvent {
  const status = reader.u8();
  if (status === 0x00) return { type: 'nop', delta };
  if (status === 0xf0) return exclusiveOf(reader.bytes(reader.u8()), delta);
  if (status >> 4 === 1) return { type: 'hostEvent', delta, number: status & 15 };
  return { type: 'reserved', delta, bytes: Uint8Array.of(0xff, status) };
}

function write(writer: ByteWriter, event: SmafEvent): unknown {
  switch (event.type) {
    case 'handyNote':
      return writeTime(writer.bytes(packFields(NOTE_STATUS, event)), event.gate);
    case 'wave':
      return writeTime(writer.bytes(packFields(WAVE_STATUS, event)), event.gate);
    case 'handyControl': {
      const status = packFields(CONTROL_STATUS, { channel: event.channel, form: LONG_CONTROL, detail: event.control });
      return writer.u8(0).bytes(status).u8(event.value);
    }
    case 'shortControl': {
      const form = SHORT_CONTROLS.findIndex(({ control }) => control === event.control);
      return writer.u8(0).bytes(packFields(CONTROL_STATUS, { channel: event.channel, form, detail: event.code }));
    }
    case 'exclusive': {
      const payload = payloadOf(event);
      return writer
        .bytes([0xff, 0xf0])
        .bytes(packFields({ length: 8 }, { length: payload.length }))
        .bytes(payload);
    }
    case 'nop':
      return writer.bytes([0xff, 0x00]);
    case 'hostEvent':
      return writer.bytes([0xff, 0x10 | event.number]);
    case 'reserved':
      return writer.bytes(event.bytes);
    default:
      throw new FormatError('unwritable', `Handy Phone Standard cannot hold this "${event.type}" event`);
  }
}

function handyGrammar(trigger: (status: number, delta: number, gate: number) => SmafEvent): Grammar {
  return withHandyTimes({
    write,
    read(reader, context, delta) {
      const status = reader.u8();
      if (status === 0x00) return readControl(reader, delta);
      return status === 0xff ? readSystemEvent(reader, delta) : trigger(status, delta, readTime(reader, context));
    },
  });
}

export const HANDY_GRAMMAR = handyGrammar((status, delta, gate) => {
  return { type: 'handyNote', delta, channel: status >> 6, octave: (status >> 4) & 3, note: status & 15, gate };
});

export const AUDIO_GRAMMAR = handyGrammar((status, delta, gate) => {
  return { type: 'wave', delta, channel: status >> 6, wave: status & 63, gate };
});
