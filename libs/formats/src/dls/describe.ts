import type { JsonObject, TreeNode } from '../core/index.js';
import type { RiffChunk } from '../riff/chunks.js';
import { riffTree } from '../riff/tree.js';
import { describeWaveChunk } from '../wav/describe.js';
import { readAliases } from './aliases.js';
import {
  readConnections,
  readerOn,
  readGuid,
  readInstrumentHeader,
  readPoolTable,
  readRegionHeader,
  readWaveLink,
  readWaveSample,
} from './chunks.js';
import { readCondition } from './condition.js';
import { Destination, nameIn, shapesOf, Source } from './connections.js';
import type { DlsDocument } from './document.js';

function describeConnections(chunk: RiffChunk): JsonObject {
  const connections = readConnections(chunk).map((connection) => {
    const { source, control } = shapesOf(connection);
    return {
      source: { name: nameIn(Source, connection.source), ...source },
      control: { name: nameIn(Source, connection.control), ...control },
      destination: nameIn(Destination, connection.destination),
      scale: connection.scale,
    };
  });
  return { connections };
}

/** Two 32-bit numbers, each with its more significant half second. */
function describeVersion(chunk: RiffChunk): JsonObject {
  const reader = readerOn(chunk);
  const [minor, major, build, release] = [reader.u16le(), reader.u16le(), reader.u16le(), reader.u16le()];
  return { version: [major, minor, release, build].join('.') };
}

const DESCRIBERS: Readonly<Partial<Record<string, (chunk: RiffChunk) => JsonObject>>> = {
  colh: (chunk) => ({ instruments: readerOn(chunk).u32le() }),
  vers: describeVersion,
  dlid: (chunk) => ({ guid: readGuid(readerOn(chunk)) }),
  'cdl ': (chunk) => ({ steps: readCondition(chunk) }),
  ptbl: (chunk) => ({ offsets: readPoolTable(chunk) }),
  pgal: readAliases,
  insh: readInstrumentHeader,
  rgnh: readRegionHeader,
  wsmp: readWaveSample,
  wlnk: readWaveLink,
  art1: describeConnections,
  art2: describeConnections,
};

export function dlsTree({ root }: DlsDocument): TreeNode {
  return riffTree(root, (chunk) => (DESCRIBERS[chunk.id] ?? describeWaveChunk)(chunk));
}
