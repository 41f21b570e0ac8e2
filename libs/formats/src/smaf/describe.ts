import type { JsonObject, JsonValue, ListedEvent, Summary, TreeNode } from '../core/index.js';
import { graphicsEvents, graphicsTree } from '../smaf-graphics/index.js';
import { playingTimeMs, type Song } from '../song/index.js';
import { CHUNK_HEADER_BYTES } from './chunk-walker.js';
import { smafSampleFormat } from './coding/samples.js';
import {
  SMAF_TIME_BASES,
  type SmafChunk,
  smafChunkName,
  smafChunkNumber,
  smafChunks,
  type SmafDocument,
  smafGroup,
  type SmafTagged,
} from './document.js';
import { type SmafGeneration, smafPlayPlan, soundTracksOf } from './generation.js';
import { CODE_TYPES, decodeCoded } from './info/code-types.js';
import { isTextList, isTextTag, optionText, rightsOf } from './info/metadata.js';
import { CRC_BYTES } from './read.js';
import type { SmafEvent } from './sequence/events.js';
import { HandyControl, handyControlValue } from './sequence/handy.js';
import { smafSetupMessages } from './to-song/handy-voices.js';
import { masterEventOfMeta } from './to-song/master-track.js';
import { SMAF_SCORE_FORMATS } from './track-headers.js';

const VARIANTS: Readonly<Record<SmafGeneration, string>> = {
  ma1: 'ma-1', ma2: 'ma-2', ma3: 'ma-3', ma5: 'ma-5', ma7: 'ma-7', phrase: 'phrase',
}; // prettier-ignore

const MAX_HEX_BYTES = 48;
/** Fields that only say how a value was stored. */
const STORAGE_FIELDS = /^(spare\d*|irregular|\w+Bytes)$/;
const HANDY_CONTROL_NAMES = new Map<number, string>(Object.entries(HandyControl).map(([name, code]) => [code, name]));

function bytesAsJson(bytes: Uint8Array): JsonValue {
  if (bytes.length > MAX_HEX_BYTES) return { bytes: bytes.length };
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join(' ');
}

function asJson(value: unknown): JsonValue {
  if (value instanceof Uint8Array) return bytesAsJson(value);
  if (Array.isArray(value)) return value.map(asJson);
  return typeof value === 'object' && value !== null ? fieldsAsJson(value) : (value as JsonValue);
}

function fieldsAsJson(fields: object): JsonObject {
  const isShown = ([name, value]: [string, unknown]): boolean =>
    value !== undefined && !STORAGE_FIELDS.test(name) && !(value instanceof Uint8Array && value.length === 0);
  return Object.fromEntries(
    Object.entries(fields)
      .filter(isShown)
      .map(([name, value]) => [name, asJson(value)]),
  );
}

function describeEvent(event: SmafEvent): JsonObject & { type: string } {
  const { delta: _delta, ...fields } = (event.type === 'meta' && masterEventOfMeta(event)) || event;
  if (event.type === 'exclusive') {
    const { type: message, ...values } = event.message;
    return { type: event.type, message, ...fieldsAsJson(values) };
  }
  const described = { ...fieldsAsJson(fields), type: fields.type };
  if (event.type !== 'handyControl' && event.type !== 'shortControl') return described;
  return {
    ...described,
    control: HANDY_CONTROL_NAMES.get(event.control) ?? event.control,
    value: handyControlValue(event),
  };
}

function taggedAsJson(items: readonly SmafTagged[], textOf?: (item: SmafTagged) => string): JsonValue {
  return items.map((item) => ({
    tag: item.tag,
    ...(textOf && isTextTag(item.tag) ? { text: textOf(item) } : { data: bytesAsJson(item.value) }),
  }));
}

/** What a chunk's fields mean, in place of their codes or beside them. */
function meaningOf(chunk: SmafChunk): JsonObject {
  switch (chunk.kind) {
    case 'contentsInfo': {
      const options = taggedAsJson(chunk.options, (option) => optionText(option, chunk.codeType));
      return { encoding: CODE_TYPES[chunk.codeType], ...rightsOf(chunk), options };
    }
    case 'tagList': {
      if (!chunk.id.startsWith('Dch') || !isTextList(chunk)) return { items: taggedAsJson(chunk.items) };
      const codeType = smafChunkNumber(chunk);
      return {
        encoding: CODE_TYPES[codeType],
        items: taggedAsJson(chunk.items, ({ value }) => decodeCoded(value, codeType)),
      };
    }
    case 'setup':
      return { messages: chunk.events.map(describeEvent) };
    case 'sequence':
      return { events: chunk.events.length, compressed: chunk.huffman !== undefined };
    case 'streamWave':
      return { ...smafSampleFormat(chunk) };
    case 'audioTrack':
      return { ...smafSampleFormat(chunk), tickMs: SMAF_TIME_BASES[chunk.durationBase] };
    case 'scoreTrack':
      return { format: SMAF_SCORE_FORMATS[chunk.formatType].name, tickMs: SMAF_TIME_BASES[chunk.durationBase] };
    case 'masterTrack':
      return { tickMs: SMAF_TIME_BASES[chunk.durationBase] };
    case 'speechScript':
      return { script: decodeCoded(chunk.script, 0) };
    default:
      return {};
  }
}

const NOT_FIELDS = new Set(['kind', 'id', 'offset', 'size', 'chunks', 'events', 'huffman']);

function nodeOf(chunk: SmafChunk): TreeNode {
  const place = { name: smafChunkName(chunk) || 'junk', offset: chunk.offset ?? 0, size: chunk.size ?? 0 };
  if (chunk.kind === 'graphicsTrack') return { ...place, ...graphicsTree(chunk.track) };
  const stored = Object.fromEntries(Object.entries(chunk).filter(([name]) => !NOT_FIELDS.has(name)));
  const fields = { ...fieldsAsJson(stored), ...meaningOf(chunk) };
  return { ...place, fields, ...('chunks' in chunk && { children: chunk.chunks.map(nodeOf) }) };
}

const crcState = ({ crc }: SmafDocument): string => (typeof crc === 'string' ? crc : 'wrong');

export function smafTree(document: SmafDocument): TreeNode {
  const children = document.chunks.map(nodeOf);
  const overhead = CHUNK_HEADER_BYTES + (document.crc === 'missing' ? 0 : CRC_BYTES);
  const size = children.reduce((sum, child) => sum + child.size, overhead);
  return {
    name: 'MMMD',
    offset: 0,
    size,
    fields: { crc: crcState(document), trailingBytes: document.trailing.length },
    children,
  };
}

function* eventsIn(chunk: SmafChunk, track: string): Generator<ListedEvent> {
  if (chunk.kind === 'graphicsTrack') yield* graphicsEvents(chunk.track, track);
  if ('chunks' in chunk) for (const inner of chunk.chunks) yield* eventsIn(inner, track);
  if (!('events' in chunk)) return;
  let tick = 0;
  for (const event of chunk.events) {
    yield {
      track,
      tick: (tick += event.delta),
      ...describeEvent(event),
      ...(chunk.kind === 'setup' && { setup: true }),
    };
  }
}

/** Every stored event. Ticks are those of each track's own time base. */
export function* smafEvents(document: SmafDocument): Generator<ListedEvent> {
  for (const chunk of document.chunks) yield* eventsIn(chunk, smafChunkName(chunk));
}

export function summariseSmaf(document: SmafDocument, song: Song): Summary {
  const { generation, tracks } = smafPlayPlan(document);
  const sequences = soundTracksOf(document).flatMap((track) => smafChunks(track, 'sequence'));
  const isNote = ({ type }: SmafEvent): boolean => type === 'note' || type === 'handyNote';
  const messages = tracks.flatMap((track) => smafSetupMessages(smafGroup(track, 'VOIC') ?? track));
  const waves = tracks.flatMap((track) => [
    ...smafChunks(track, 'audioWave'),
    ...smafChunks(smafGroup(track, 'Mtsp'), 'streamWave'),
  ]);
  const info = smafChunks(document, 'contentsInfo').at(0);
  const isAudioOnly = tracks.length > 0 && tracks.every(({ kind }) => kind === 'audioTrack');
  return {
    variant: isAudioOnly ? 'audio-only' : VARIANTS[generation],
    noteCount: sequences.reduce((count, { events }) => count + events.filter(isNote).length, 0),
    durationMs: playingTimeMs(song),
    details: {
      contentsClass: info?.contentsClass,
      contentsType: info?.contentsType,
      chunks: document.chunks.filter(({ id }) => id).map(smafChunkName),
      compressed: sequences.some(({ huffman }) => huffman),
      voices: messages.filter(({ type }) => /voice$/i.test(type)).length,
      waves: waves.length,
      crc: crcState(document),
    },
  };
}
