import { ByteWriter } from '../../core/byte-writer.js';
import { DEVICE_LAYOUTS } from './device.js';
import { DUMP_LAYOUTS } from './dumps.js';
import { readWhole, u7 } from './fields.js';
import { FILE_REFERENCE_LAYOUTS } from './file-reference.js';
import { type Layout, type MessagesOf, NON_REAL_TIME, REAL_TIME } from './layout.js';
import { MACHINE_CONTROL_LAYOUTS } from './machine-control.js';
import {
  decodeManufacturerExclusive,
  encodeManufacturerExclusive,
  type ManufacturerExclusive,
} from './manufacturer.js';
import { SHOW_CONTROL_LAYOUTS } from './show-control.js';
import { TIME_LAYOUTS } from './time-code.js';
import { TUNING_LAYOUTS } from './tuning.js';

const LAYOUTS = {
  ...DEVICE_LAYOUTS,
  ...TUNING_LAYOUTS,
  ...FILE_REFERENCE_LAYOUTS,
  ...DUMP_LAYOUTS,
  ...TIME_LAYOUTS,
  ...SHOW_CONTROL_LAYOUTS,
  ...MACHINE_CONTROL_LAYOUTS,
};

export type UniversalExclusive = MessagesOf<typeof LAYOUTS>;

/** A System Exclusive message, decoded. */
export type Exclusive =
  | UniversalExclusive
  | ManufacturerExclusive
  /** `resembles` names the universal message whose IDs it has, when its body does not fit that message. */
  | { type: 'otherExclusive'; bytes: Uint8Array; resembles?: UniversalExclusive['type'] };

const TYPES_BY_IDS = new Map(
  Object.entries(LAYOUTS).map(([type, { ids }]) => [ids.join(), type as UniversalExclusive['type']]),
);

/** File Reference has the longest, with a 14-bit length. Longer bodies are not decoded, which bounds the cost of one. */
const LONGEST_DECODED = 2 ** 14 + 8;

function checksumOf(bytes: Uint8Array): number {
  return bytes.reduce((sum, byte) => sum ^ byte, 0);
}

function decodeUniversal(bytes: Uint8Array): Exclusive {
  const [kind, device, subId1, subId2] = bytes;
  const type = TYPES_BY_IDS.get(`${kind},${subId1},${subId2}`) ?? TYPES_BY_IDS.get(`${kind},${subId1}`);
  if (!type) return { type: 'otherExclusive', bytes };
  const { ids, body, checksum }: Layout<object> = LAYOUTS[type];
  const fields = readWhole(body, bytes.subarray(ids.length + 1, checksum ? -1 : undefined));
  if (!fields) return { type: 'otherExclusive', bytes, resembles: type };
  const badChecksum = checksum && checksumOf(bytes) !== 0;
  return { type, device, ...fields, ...(badChecksum && { badChecksum }) } as UniversalExclusive;
}

/** Decodes the bytes between F0 and F7. It never throws: what it does not know is an `otherExclusive`. */
export function decodeExclusive(bytes: Uint8Array): Exclusive {
  if (bytes.length > LONGEST_DECODED || bytes.some((byte) => byte > 0x7f)) return { type: 'otherExclusive', bytes };
  if (bytes[0] === NON_REAL_TIME || bytes[0] === REAL_TIME) return decodeUniversal(bytes);
  return decodeManufacturerExclusive(bytes) ?? { type: 'otherExclusive', bytes };
}

function isUniversal(message: Exclusive): message is UniversalExclusive {
  return Object.hasOwn(LAYOUTS, message.type);
}

/** The bytes between F0 and F7, with any checksum computed. Throws `unwritable` for a value that does not fit. */
export function encodeExclusive(message: Exclusive): Uint8Array {
  if (message.type === 'otherExclusive') return message.bytes;
  if (!isUniversal(message)) return encodeManufacturerExclusive(message);
  const { ids, body, checksum }: Layout<object> = LAYOUTS[message.type];
  const writer = new ByteWriter(32).u8(ids[0]);
  u7.write(writer, message.device);
  body.write(writer.bytes(ids.slice(1)), message);
  if (checksum) writer.u8(checksumOf(writer.finish()));
  return writer.finish();
}
