import type { JsonObject } from '../core/format.js';
import { decodeExclusive } from './exclusive/exclusive.js';
import { decodeShortMessage } from './messages.js';
import type { StreamMessage } from './stream.js';

export type Described = JsonObject & { type: string };

export function hexOf(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join(' ');
}

/** A message as JSON, for event lists. */
export function describeMessage(message: StreamMessage): Described {
  if (message.kind === 'short') return decodeShortMessage(message.status, message.data1, message.data2);
  if (message.kind === 'stray') return { type: 'strayBytes', bytes: hexOf(message.bytes) };
  const exclusive = decodeExclusive(message.bytes);
  return exclusive.type === 'otherExclusive' ? { ...exclusive, bytes: hexOf(exclusive.bytes) } : exclusive;
}
