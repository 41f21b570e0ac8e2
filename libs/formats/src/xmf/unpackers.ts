import { countStructure, type XmfContext } from './contexts.js';
import type { XmfProblem, XmfUnpacker } from './document.js';
import { idName, readManagedId, writeManagedId } from './managed-id.js';
import type { QuantityReader, QuantityWriter } from './quantities.js';
import { inflate } from './zlib.js';

export type UnpackerKind = 'none' | 'zlib' | 'protection' | 'unknown';

/** Manufacturer 00 01 0D is Beatnik, whose first unpacker is plain zlib. */
const UNPACKER_KINDS: Readonly<Partial<Record<string, UnpackerKind>>> = {
  'standard 0': 'none',
  'standard 1': 'zlib',
  'manufacturer 00010d 1': 'zlib',
  'manufacturer 00010d 2': 'protection',
};

export const ZLIB_UNPACKER: XmfUnpacker = { id: { space: 'standard', id: 1 }, decodedSize: 0 };

export function unpackerKind({ id }: XmfUnpacker): UnpackerKind {
  return UNPACKER_KINDS[idName(id)] ?? 'unknown';
}

/** RP-030 2.2.1.1.1. */
export function readUnpackers(header: QuantityReader, context: XmfContext): XmfUnpacker[] {
  const list = header.block();
  const unpackers: XmfUnpacker[] = [];
  while (list.bytes.remaining > 0) {
    countStructure(context, list.bytes.offset);
    unpackers.push({ id: readManagedId(list), decodedSize: list.vlq() });
  }
  return unpackers;
}

export function writeUnpackers(header: QuantityWriter, unpackers: readonly XmfUnpacker[]): void {
  header.block((list) => {
    for (const { id, decodedSize } of unpackers) {
      writeManagedId(list, id);
      list.vlq(decodedSize);
    }
  });
}

/** Why these unpackers cannot be applied, if they cannot. */
export function unpackingProblem(unpackers: readonly XmfUnpacker[]): XmfProblem | undefined {
  const protection = unpackers.find((unpacker) => unpackerKind(unpacker) === 'protection');
  if (protection) {
    return {
      code: 'protected',
      message: `is under Beatnik's proprietary protection (unpacker ${idName(protection.id)})`,
    };
  }
  const unknown = unpackers.find((unpacker) => unpackerKind(unpacker) === 'unknown');
  return unknown && { code: 'unsupported', message: `needs an unpacker that is not public (${idName(unknown.id)})` };
}

/** Applies zlib once for each of `layers`. What a damaged stream gives is kept, and reported. */
export function unpack(stored: Uint8Array, layers: XmfUnpacker[], context: XmfContext, offset: number): Uint8Array {
  return layers.reduce((stream, { decodedSize }) => {
    const { bytes, intact } = inflate(stream, decodedSize, context, offset);
    if (!intact) {
      const message = `The zlib stream is damaged or cut short; ${bytes.length} bytes were recovered`;
      context.diagnostics.report('error', 'xmf-packed-data', offset, message);
    } else if (decodedSize !== 0 && decodedSize !== bytes.length) {
      const message = `The zlib stream unpacks to ${bytes.length} bytes, not the stated ${decodedSize}`;
      context.diagnostics.report('warning', 'xmf-packed-data', offset, message);
    }
    return bytes;
  }, stored);
}
