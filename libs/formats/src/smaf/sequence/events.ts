import type { ByteReader, ByteWriter } from '../../core/index.js';
import type { SmafContext } from '../codes.js';
import type { HuffmanCoding } from '../coding/huffman.js';
import { decodeSmafMessage, encodeSmafMessage } from '../exclusive/codec.js';
import type { SmafMessage } from '../exclusive/messages.js';

/** The grammar of a sequence. SMAF/Phrase uses `handy`, and a master track of format type 1 uses `mobile`. */
export type SmafSequenceFormat = 'handy' | 'audio' | 'mobile' | 'ma7' | 'master';

export interface ExclusiveEvent {
  type: 'exclusive';
  message: SmafMessage;
  /** The payload, where it has stray bits or bytes that encoding `message` would not give back. */
  irregular?: Uint8Array;
  lengthBytes?: number;
}

/** A note's root or bass in a master track: 0 to 6 for three flats to three sharps, 1 to 7 for C to B, and XF's type. */
export interface MasterChordName {
  accidental: number;
  letter: number;
  chordType: number;
}

/** An event without its time. */
export type SmafEventBody =
  | { type: 'nop' }
  | { type: 'end' }
  | ExclusiveEvent
  /** An event that the specification reserves, status byte first. */
  | { type: 'reserved'; bytes: Uint8Array }
  // Mobile Standard and MA-7. A note without a velocity has the last one of its channel.
  | { type: 'note'; channel: number; key: number; velocity?: number; gate: number; gateBytes?: number }
  | { type: 'control'; channel: number; controller: number; value: number }
  | { type: 'program'; channel: number; program: number }
  | { type: 'pitchBend'; channel: number; low: number; high: number }
  | { type: 'meta'; meta: number; data: Uint8Array; lengthBytes?: number }
  // Handy Phone Standard. Notes 1 to 12 are C sharp to the C above; a short control holds a code from 1 to 14.
  | { type: 'handyNote'; channel: number; octave: number; note: number; gate: number }
  | { type: 'wave'; channel: number; wave: number; gate: number }
  | { type: 'handyControl'; channel: number; control: number; value: number }
  | { type: 'shortControl'; channel: number; control: number; code: number }
  | { type: 'hostEvent'; number: number }
  // The master track.
  | { type: 'chord'; root: MasterChordName; bass?: MasterChordName }
  | { type: 'keySignature'; sharps: number; minor: boolean }
  | { type: 'timeSignature'; numerator: number; denominator: number }
  | { type: 'tempo'; microsPerQuarter: number; valueBytes?: number }
  | { type: 'measure' }
  | { type: 'rehearsal'; mark: number };

/**
 * One stored event. `delta` is the ticks since the one before. A field ending in `Bytes` is present where a quantity is
 * stored in more bytes than it needs.
 */
export type SmafEvent = SmafEventBody & { delta: number; deltaBytes?: number };

export type SmafEventOf<Type extends SmafEvent['type']> = Extract<SmafEvent, { type: Type }>;

/** How one sequence format stores its events. Reading throws `FormatError` at bytes that are no event. */
export interface Grammar {
  /** Reads a duration and its event, or an end marker. */
  readTimed(reader: ByteReader, context: SmafContext): SmafEvent;
  writeTimed(writer: ByteWriter, event: SmafEvent): void;
  /** Reads an event with no duration before it. */
  read(reader: ByteReader, context: SmafContext, delta: number): SmafEvent;
  write(writer: ByteWriter, event: SmafEvent): void;
}

export function exclusiveOf(payload: Uint8Array, delta: number): SmafEventOf<'exclusive'> {
  const message = decodeSmafMessage(payload);
  const encoded = encodeSmafMessage(message);
  const regular = encoded.length === payload.length && encoded.every((byte, at) => byte === payload[at]);
  return regular ? { type: 'exclusive', delta, message } : { type: 'exclusive', delta, message, irregular: payload };
}

export function payloadOf(event: ExclusiveEvent): Uint8Array {
  return event.irregular ?? encodeSmafMessage(event.message);
}

/** What a sequence or set-up chunk holds. */
export interface SequenceBody {
  format: SmafSequenceFormat;
  events: SmafEvent[];
  /** Bytes after the end marker, or from the first that are no event. */
  rest: Uint8Array;
  /** Present in a compressed sequence. */
  huffman?: HuffmanCoding;
}
