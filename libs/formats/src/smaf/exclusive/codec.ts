import { ByteReader, ByteWriter, FormatError } from '../../core/index.js';
import { packFields, packSevenBit, unpackSevenBit } from '../coding/bits.js';
import {
  type MobileChip,
  PLAIN_MESSAGES,
  type PlainMessage,
  type PhraseVoiceMessage,
  type SmafMessage,
} from './messages.js';
import {
  MA1_HEAD,
  MA1_OPERATOR,
  MA2_HEAD,
  MA2_OPERATOR,
  MA7_VOICE_SLOT,
  operatorCount,
  VOICE_SLOT,
} from './registers.js';
import { readFields, readFmBody, readOperators, readVoiceBody, writeFmBody, writeVoiceBody } from './voice-bodies.js';

const YAMAHA = 0x43;
export const END_OF_EXCLUSIVE = 0xf7;
const Model = { ma1: 0x02, ma2: 0x03, phrase: 0x04, ma5Phrase: 0x05, mobile: 0x79 } as const;
const CHIP_CODES: Readonly<Record<MobileChip, number>> = { ma3: 0x06, ma5: 0x07, ma7: 0x08 };
const Id = { voice: 0x01, bendRange: 0x02, wave: 0x03, userWaveform: 0x0c, directPitch: 0x90 } as const;
/** The MA-7 has the messages of the MA-5 under ids that are this much higher. */
const MA7_ID_SHIFT = 0x20;
const PITCH_HALVES = { low: 0xb0, high: 0xc0 } as const;

const idShift = (chip: MobileChip): number => (chip === 'ma7' ? MA7_ID_SHIFT : 0);

function readMobileMessage(reader: ByteReader): SmafMessage | undefined {
  const code = reader.u8();
  const chip = (Object.keys(CHIP_CODES) as MobileChip[]).find((name) => CHIP_CODES[name] === code);
  if (!chip || reader.u8() !== 0x7f) return undefined;
  const id = reader.u8() - idShift(chip);
  const data = (): Uint8Array => (chip === 'ma3' ? unpackSevenBit(reader.rest()) : reader.rest());
  if (id === Id.wave) return { type: 'wave', chip, waveId: reader.u8(), coding: reader.u8(), data: data() };
  if (id === Id.voice) {
    const slot = readFields(reader, chip === 'ma7' ? MA7_VOICE_SLOT : VOICE_SLOT);
    return { type: 'voice', chip, ...slot, ...readVoiceBody(new ByteReader(data()), chip, slot.voiceType) };
  }
  // Of the MA-7's other messages only the master volume is known.
  if (chip === 'ma7' && id !== PLAIN_MESSAGES.masterVolume.id) return undefined;
  if (id === Id.userWaveform) return { type: 'userWaveform', chip, ws: reader.u8(), data: data() };
  const [type, plain] = Object.entries(PLAIN_MESSAGES).find(([, candidate]) => candidate.id === id) ?? [];
  return (
    plain && ({ type, chip, ...Object.fromEntries(plain.fields.map((name) => [name, reader.u8()])) } as PlainMessage)
  );
}

function readHandyMessage(reader: ByteReader, model: number): SmafMessage | undefined {
  const first = reader.data[reader.position];
  if (first === Id.directPitch) {
    const [, register, value] = reader.bytes(3);
    const half = (['low', 'high'] as const).find((name) => PITCH_HALVES[name] === (register & 0xf0));
    return half && { type: 'directPitch', model, half, channel: register & 15, value };
  }
  if (first > 15) return undefined;
  if (model === Model.ma1) {
    const head = readFields(reader, MA1_HEAD);
    return { type: 'ma1Voice', ...head, operators: readOperators(reader, MA1_OPERATOR, 2), extra: reader.rest() };
  }
  const head = readFields(reader, MA2_HEAD);
  return { type: 'ma2Voice', ...head, operators: readOperators(reader, MA2_OPERATOR, operatorCount(head.algorithm)) };
}

function readPhraseMessage(reader: ByteReader, model: number): SmafMessage | undefined {
  const id = reader.u8();
  if (id === Id.bendRange && model === Model.phrase) {
    return { type: 'bendRange', channel: reader.u8(), semitones: reader.u8() };
  }
  if (id !== Id.voice) return undefined;
  const slot = model === Model.ma5Phrase ? { bankLsb: reader.u8(), program: reader.u8() } : undefined;
  // A phrase has no drums, so its voice lacks the byte for a drum's key.
  const body = new ByteWriter().u8(0).bytes(reader.rest()).finish();
  return { type: 'phraseVoice', slot, voice: readFmBody(new ByteReader(body), 'ma3') };
}

/** Shorter than any message with a known meaning. */
const MIN_PAYLOAD_BYTES = 6;

/** What the payload of an exclusive says: the bytes that its length counts, the closing F7 among them. */
export function decodeSmafMessage(payload: Uint8Array): SmafMessage {
  const unknown: SmafMessage = { type: 'unknown', bytes: payload };
  if (payload.length < MIN_PAYLOAD_BYTES || payload[0] !== YAMAHA || payload.at(-1) !== END_OF_EXCLUSIVE)
    return unknown;
  const reader = new ByteReader(payload.subarray(2, -1));
  const model = payload[1];
  try {
    if (model === Model.mobile) return readMobileMessage(reader) ?? unknown;
    if (model === Model.ma1 || model === Model.ma2) return readHandyMessage(reader, model) ?? unknown;
    if (model === Model.phrase || model === Model.ma5Phrase) return readPhraseMessage(reader, model) ?? unknown;
  } catch (error) {
    // A message too short for its id is one that a chip would not understand either.
    if (!(error instanceof FormatError)) throw error;
  }
  return unknown;
}

function writeMobileMessage(writer: ByteWriter, message: Extract<SmafMessage, { chip: MobileChip }>): ByteWriter {
  const { chip } = message;
  const start = (id: number): ByteWriter => writer.bytes([Model.mobile, CHIP_CODES[chip], 0x7f, id + idShift(chip)]);
  const packed = (data: Uint8Array): Uint8Array => (chip === 'ma3' ? packSevenBit(data) : data);
  switch (message.type) {
    case 'voice':
      return start(Id.voice)
        .bytes(packFields(chip === 'ma7' ? MA7_VOICE_SLOT : VOICE_SLOT, message))
        .bytes(packed(writeVoiceBody(message)));
    case 'wave':
      return start(Id.wave).u8(message.waveId).u8(message.coding).bytes(packed(message.data));
    case 'userWaveform':
      return start(Id.userWaveform).u8(message.ws).bytes(packed(message.data));
    default: {
      const { id, fields } = PLAIN_MESSAGES[message.type];
      const values: Record<string, unknown> = message;
      return start(id).bytes(fields.map((name) => Number(values[name])));
    }
  }
}

function writePhraseVoice(writer: ByteWriter, { slot, voice }: PhraseVoiceMessage): ByteWriter {
  writer.bytes(slot ? [Model.ma5Phrase, Id.voice, slot.bankLsb, slot.program] : [Model.phrase, Id.voice]);
  return writer.bytes(writeFmBody(voice, 'ma3').subarray(1));
}

function writeMessage(writer: ByteWriter, message: Exclude<SmafMessage, { type: 'unknown' }>): ByteWriter {
  switch (message.type) {
    case 'ma1Voice':
      writer.u8(Model.ma1).bytes(packFields(MA1_HEAD, message));
      for (const operator of message.operators) writer.bytes(packFields(MA1_OPERATOR, operator));
      return writer.bytes(message.extra);
    case 'ma2Voice':
      writer.u8(Model.ma2).bytes(packFields(MA2_HEAD, message));
      for (const operator of message.operators) writer.bytes(packFields(MA2_OPERATOR, operator));
      return writer;
    case 'directPitch':
      return writer.bytes([message.model, Id.directPitch, PITCH_HALVES[message.half] | message.channel, message.value]);
    case 'bendRange':
      return writer.bytes([Model.phrase, Id.bendRange, message.channel, message.semitones]);
    case 'phraseVoice':
      return writePhraseVoice(writer, message);
    default:
      return writeMobileMessage(writer, message);
  }
}

/** The inverse of `decodeSmafMessage`. */
export function encodeSmafMessage(message: SmafMessage): Uint8Array {
  if (message.type === 'unknown') return message.bytes;
  return writeMessage(new ByteWriter(64).u8(YAMAHA), message).u8(END_OF_EXCLUSIVE).finish();
}
