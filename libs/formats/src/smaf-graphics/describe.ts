import type { JsonObject, JsonValue, ListedEvent, TreeNode } from '../core/index.js';
import { type GraphicsChunk, type GraphicsTrack, type Parameter, PARAMETER_IDS, TIME_BASES } from './document.js';
import { identifyImage } from './pictures.js';
import { encodingOf } from './resources.js';
import { decodeGraphicText } from './text.js';

const hex = (value: number): string => value.toString(16).padStart(2, '0');

function nameParameters(parameters: readonly Parameter[]): JsonObject {
  const nameOf = (id: number): string =>
    Object.entries(PARAMETER_IDS).find(([, known]) => known === id)?.[0] ?? hex(id);
  return Object.fromEntries(parameters.map(({ id, value }) => [nameOf(id), value]));
}

function fieldsOf(chunk: GraphicsChunk): JsonObject {
  switch (chunk.type) {
    case 'parameters':
      return {
        records: chunk.records.map(({ eventType, parameters }) => ({ eventType, ...nameParameters(parameters) })),
      };
    case 'sequence':
      return { plane: chunk.id.charCodeAt(3) / 16, events: chunk.events.length };
    case 'font':
      return { fontType: chunk.id.charCodeAt(2), fontSize: chunk.id.charCodeAt(3), glyphs: chunk.glyphs.length };
    case 'bitmap':
      return { ...chunk.bitmap, data: undefined };
    case 'image':
      return { ...identifyImage(chunk.bytes), bytes: undefined };
    default:
      return {};
  }
}

function nodeOf(chunk: GraphicsChunk): TreeNode {
  const { id, offset = 0, size = 0 } = chunk;
  const letters = /^(G[eu](?=..)|Gsq|Gig|Gbm|Gln)/s.exec(id)?.[0] ?? id;
  const name = [letters, ...[...id.slice(letters.length)].map((character) => hex(character.charCodeAt(0)))].join(' ');
  if (chunk.type === 'container') return { name, offset, size, children: chunk.chunks.map(nodeOf) };
  return { name, offset, size, fields: fieldsOf(chunk) };
}

/** The fields and children of a graphics track's node in the chunk tree. */
export function graphicsTree(track: GraphicsTrack): Pick<TreeNode, 'fields' | 'children'> {
  const { header, chunks } = track;
  const fields = header && {
    ...header,
    encoding: encodingOf(track),
    timeBaseMs: TIME_BASES.get(header.timeBase),
    options: [...header.options].map(hex).join(''),
  };
  return { fields, children: chunks.map(nodeOf) };
}

/** A decoded structure as JSON, with its text as text and its coordinates as numbers. */
function plain(value: unknown, encoding: string, name?: string): JsonValue {
  if (value instanceof Uint8Array)
    return name === 'text' ? decodeGraphicText(value, encoding) : [...value].map(hex).join('');
  if (name === 'parameters') return nameParameters(value as Parameter[]);
  if (Array.isArray(value)) return value.map((item) => plain(item, encoding));
  if (typeof value !== 'object' || value === null) return value as JsonValue;
  if ('value' in value) return value.value as number;
  return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, plain(field, encoding, key)]));
}

/** Every event of every sequence, timed in the track's own time base. */
export function* graphicsEvents(track: GraphicsTrack, trackName: string): Generator<ListedEvent> {
  const encoding = encodingOf(track);
  for (const chunk of track.chunks) {
    let tick = 0;
    for (const { duration, type, ...fields } of chunk.type === 'sequence' ? chunk.events : []) {
      tick += duration;
      yield { track: `${trackName} ${nodeOf(chunk).name}`, tick, type, ...(plain(fields, encoding) as JsonObject) };
    }
  }
}
