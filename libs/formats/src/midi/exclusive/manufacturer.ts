import { bytesOf, remainder } from './fields.js';

const [ROLAND, GS_MODEL, DATA_SET] = [0x41, 0x42, 0x12];
const [YAMAHA, XG_MODEL, PARAMETER_CHANGE] = [0x43, 0x4c, 0x10];
const GS_RESET = 0x40007f;
/** The SC-88's System Mode Set, which resets as well. */
const GS_MODE_SET = 0x00007f;
const XG_SYSTEM_ON = 0x00007e;

/** Roland GS and Yamaha XG. An address is its three bytes, as their manuals print them: 0x40007f. */
export type ManufacturerExclusive =
  | { type: 'gsReset'; device: number; mode?: number }
  | { type: 'xgOn'; device: number }
  | { type: 'gsParameter'; device: number; address: number; data: number[]; badChecksum?: boolean }
  | { type: 'xgParameter'; device: number; address: number; data: number[] };

function addressAt(bytes: Uint8Array, at: number): number {
  return (bytes[at] << 16) | (bytes[at + 1] << 8) | bytes[at + 2];
}

function addressBytes(address: number): number[] {
  return [address >> 16, (address >> 8) & 0xff, address & 0xff];
}

function rolandChecksum(bytes: readonly number[]): number {
  return -bytes.reduce((sum, byte) => sum + byte, 0) & 0x7f;
}

function decodeGs(bytes: Uint8Array): ManufacturerExclusive {
  const [device, address, data] = [bytes[1], addressAt(bytes, 4), Array.from(bytes.subarray(7, -1))];
  if (address === GS_RESET && data[0] === 0) return { type: 'gsReset', device };
  if (address === GS_MODE_SET) return { type: 'gsReset', device, mode: data[0] };
  const badChecksum = rolandChecksum([...addressBytes(address), ...data]) !== bytes.at(-1);
  return { type: 'gsParameter', device, address, data, ...(badChecksum && { badChecksum }) };
}

export function decodeManufacturerExclusive(bytes: Uint8Array): ManufacturerExclusive | undefined {
  if (bytes[0] === ROLAND && bytes[2] === GS_MODEL && bytes[3] === DATA_SET && bytes.length >= 9) {
    return decodeGs(bytes);
  }
  const isXg = bytes[0] === YAMAHA && (bytes[1] & 0xf0) === PARAMETER_CHANGE && bytes[2] === XG_MODEL;
  if (!isXg || bytes.length < 7) return undefined;
  const [device, address] = [bytes[1] & 0x0f, addressAt(bytes, 3)];
  if (address === XG_SYSTEM_ON) return { type: 'xgOn', device };
  return { type: 'xgParameter', device, address, data: Array.from(bytes.subarray(6)) };
}

function gsMessage(device: number, address: number, data: readonly number[]): Uint8Array {
  const body = [...addressBytes(address), ...data];
  return bytesOf(remainder, [ROLAND, device, GS_MODEL, DATA_SET, ...body, rolandChecksum(body)]);
}

function xgMessage(device: number, address: number, data: readonly number[]): Uint8Array {
  return bytesOf(remainder, [YAMAHA, PARAMETER_CHANGE | device, XG_MODEL, ...addressBytes(address), ...data]);
}

export function encodeManufacturerExclusive(message: ManufacturerExclusive): Uint8Array {
  switch (message.type) {
    case 'gsReset':
      return gsMessage(message.device, message.mode === undefined ? GS_RESET : GS_MODE_SET, [message.mode ?? 0]);
    case 'gsParameter':
      return gsMessage(message.device, message.address, message.data);
    case 'xgOn':
      return xgMessage(message.device, XG_SYSTEM_ON, [0]);
    case 'xgParameter':
      return xgMessage(message.device, message.address, message.data);
  }
}

/** The device number that GS modules leave the factory with. */
export const GS_DEVICE = 0x10;

/** The channel of each GS part block: the drum part comes first. */
const GS_BLOCK_CHANNELS = [9, 0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 11, 12, 13, 14, 15];

/** Offsets within a GS part's block, `40 1x`. */
export const GsPartParameter = { UseForRhythm: 0x15 } as const;

export function gsPartAddress(channel: number, parameter: number): number {
  return 0x401000 | (GS_BLOCK_CHANNELS.indexOf(channel) << 8) | parameter;
}

/** The channel whose part an address of the form `40 1x` or `40 2x` belongs to. */
export function gsChannelAt(address: number): number {
  return GS_BLOCK_CHANNELS[(address >> 8) & 0x0f];
}
