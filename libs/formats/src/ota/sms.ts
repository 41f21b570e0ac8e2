// A tone as it travels: in 8-bit messages to port 5505, in //SCKL text messages, or as either's hex, pasted.
import { ByteWriter } from '../core/byte-writer.js';
import { FormatError } from '../core/errors.js';
import { EventBudget } from '../core/limits.js';
import { typedHead, TypedText } from '../tune/typed-text.js';
import type { OtaContext } from './codes.js';
import { isOta } from './read.js';

const TONE_PORT = 0x1581;
const MESSAGE_BYTES = 140;
const HEAD_BYTES = 512;
/** Elements of a user data header (3GPP TS 23.040, 9.2.3.24). */
const Element = { Concatenation: 0x00, Ports: 0x05, WideConcatenation: 0x08 } as const;

const TEXT_HEADER = /\/\/SCKL1581(?:[\da-f]{4}(?:([\da-f]{2})([\da-f]{2})([\da-f]{2}))?)?(?=\s+[\da-f]{2})/gi;
/** Hex is pasted from mail, from a dump or from source code, with their separators. */
const NOT_HEX = /[^\da-fx\s,:"'-]/i;

interface Message {
  /** Which tone it is part of, and which part, from 1. A message that stands alone has no reference. */
  reference?: number;
  total: number;
  part: number;
  data: Uint8Array;
}

const ALONE = { total: 1, part: 1 };

/** A message that starts with a user data header for the port of tones. */
function messageWithHeader(bytes: Uint8Array): Message | undefined {
  const end = 1 + bytes[0];
  const elements = new Map<number, Uint8Array>();
  let at = 1;
  for (; at < end; at += 2 + bytes[at + 1]) elements.set(bytes[at], bytes.subarray(at + 2, at + 2 + bytes[at + 1]));
  const ports = elements.get(Element.Ports);
  if (at !== end || end > bytes.length || ports?.length !== 4 || ((ports[0] << 8) | ports[1]) !== TONE_PORT)
    return undefined;
  const [reference, total = 1, part = 1] =
    (elements.get(Element.Concatenation) ?? elements.get(Element.WideConcatenation))?.slice(-3) ?? [];
  return { reference, total, part, data: bytes.subarray(end) };
}

/** The lines of hex digits that a text starts with, each as its digits. */
function hexLines(text: string): string[] {
  const lines = text.split(/[\r\n]+/);
  const firstOther = lines.findIndex((line) => NOT_HEX.test(line));
  return lines.slice(0, firstOther < 0 ? undefined : firstOther).map((line) => line.replace(/0x|[^\da-f]/gi, ''));
}

function bytesOfHex(digits: string): Uint8Array {
  return Uint8Array.from({ length: digits.length >> 1 }, (_, at) => parseInt(digits.slice(2 * at, 2 * at + 2), 16));
}

function startsMessage(digits: string): boolean {
  const head = bytesOfHex(digits.slice(0, 64));
  return isOta(head) || messageWithHeader(head) !== undefined;
}

/** A line either starts a message, or goes on with one that was wrapped. */
function messagesInHex(text: string): Message[] {
  const messages: string[] = [];
  for (const line of hexLines(text).filter(Boolean)) {
    if (messages.length === 0 || startsMessage(line)) messages.push(line);
    else messages[messages.length - 1] += line;
  }
  return messages.map(bytesOfHex).map((data) => messageWithHeader(data) ?? { ...ALONE, data });
}

function messagesInText(text: string): Message[] {
  const headers = [...text.matchAll(TEXT_HEADER)];
  if (headers.length === 0) return messagesInHex(text);
  return headers.map((header, index) => {
    const body = text.slice(header.index + header[0].length, headers.at(index + 1)?.index);
    const data = bytesOfHex(hexLines(body).join(''));
    const [reference, total, part] = header.slice(1).map((digits) => parseInt(digits, 16));
    return header[1] ? { reference, total, part, data } : { ...ALONE, data };
  });
}

/** Saved one after another. All but the last are full. */
function messagesInBinary(bytes: Uint8Array, first: Message): Message[] {
  if (first.total <= 1) return [first];
  const starts = Array.from(
    { length: Math.min(first.total, Math.ceil(bytes.length / MESSAGE_BYTES)) },
    (_, n) => n * MESSAGE_BYTES,
  );
  return starts.flatMap((start) => messageWithHeader(bytes.subarray(start, start + MESSAGE_BYTES)) ?? []);
}

export function isToneSms(bytes: Uint8Array): boolean {
  if (messageWithHeader(bytes)) return true;
  const head = typedHead(bytes, HEAD_BYTES);
  return head.search(TEXT_HEADER) >= 0 || startsMessage(hexLines(head).join(''));
}

/** The bytes of the first tone, with its parts in order. */
export function toneInSms(bytes: Uint8Array, context: OtaContext): Uint8Array {
  // No tone comes near this, which bounds the work on a large text.
  new EventBudget(context).spend(bytes.length >> 2, 0);
  const first = messageWithHeader(bytes);
  const messages = first ? messagesInBinary(bytes, first) : messagesInText(new TypedText(bytes).text);
  const [{ reference, total } = { ...ALONE, reference: undefined }] = messages;
  const own = reference === undefined ? messages.slice(0, 1) : messages.filter((one) => one.reference === reference);
  if (own.length < messages.length)
    context.diagnostics.report('warning', 'ota-more-tones', 0, 'Only the first tone is read');
  const tone = new ByteWriter();
  for (let part = 1; part <= total; part++) {
    const message = own.find((one) => one.part === part);
    if (message) {
      tone.bytes(message.data);
      continue;
    }
    const missing = `Message ${part} of the ${total} that carry the tone is missing`;
    if (part === 1) throw new FormatError('truncated', missing, 0);
    context.diagnostics.report('error', 'ota-sms-parts-missing', tone.length, missing);
    break;
  }
  return tone.finish();
}
