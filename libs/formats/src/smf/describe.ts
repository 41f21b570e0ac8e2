import type { JsonObject, ListedEvent, Summary, TreeNode } from '../core/format.js';
import { type Described, describeMessage, hexOf } from '../midi/describe.js';
import { decodeShortMessage } from '../midi/messages.js';
import type { StreamMessage } from '../midi/stream.js';
import type { Song } from '../song/song.js';
import { Clock } from '../song/timing.js';
import { decodeXfCue } from '../xf/cues.js';
import { LyricScanner } from '../xf/lyric-signs.js';
import { decodeXfMessage, type XfMessage } from '../xf/style.js';
import {
  countNotes,
  isMeta,
  isPacket,
  META,
  payloadOf,
  type SmfChunk,
  type SmfDocument,
  type SmfEvents,
  smfTracks,
} from './document.js';
import { macBinaryHeaderOf } from './macbinary.js';
import { decodeMeta, MetaType } from './meta.js';
import { packetMessages } from './packets.js';
import { CHUNK_HEADER_BYTES } from './read-chunks.js';
import { dialectOf } from './text-roles.js';
import { readTexts, type TextEvent } from './texts.js';

/** XF's version ID, with the row that holds it. */
export function xfVersionOf({
  events,
}: SmfDocument): (Extract<XfMessage, { type: 'xfVersion' }> & { row: number }) | undefined {
  for (let row = 0; row < events.length; row++) {
    const message = isMeta(events, row, MetaType.SequencerSpecific) && decodeXfMessage(payloadOf(events, row));
    if (message && message.type === 'xfVersion') return { ...message, row };
  }
  return undefined;
}

export function summariseSmf(document: SmfDocument, song: Song): Summary {
  const { format, division } = document.header;
  const texts = readTexts(document, document.encoding);
  const xfVersion = xfVersionOf(document)?.version;
  const hasXfChunks = document.chunks.some((chunk) => chunk.kind === 'events' && chunk.id !== 'MTrk');
  const isXf = xfVersion !== undefined || hasXfChunks || texts.events.some(({ header }) => header);
  const isKaraoke = texts.events.some(({ text }) => text.startsWith('@K'));
  const mip = song.messages.find((message) => message.type === 'polyphony');
  const resets = song.messages.flatMap((message) => (message.type === 'reset' ? [message.standard] : []));
  return {
    variant: mip ? 'sp-midi' : isXf ? 'xf' : isKaraoke ? 'kar' : `smf${format}`,
    noteCount: countNotes(document),
    durationMs: new Clock(song.timing).msAt(song.endTick),
    details: {
      smfFormat: format,
      tracks: smfTracks(document).length,
      ...division,
      textEncoding: texts.encoding,
      resets: [...new Set(resets)],
      xfVersion,
      mip: mip?.priorities.map(({ part, voices }) => ({ channel: song.parts[part].channel, voices })),
    },
  };
}

function chunkNode(chunk: SmfChunk, events: SmfEvents): TreeNode {
  const { offset } = chunk;
  if (chunk.kind === 'junk') return { name: 'junk', offset, size: chunk.data.length };
  if (chunk.kind === 'alien') return { name: chunk.id, offset, size: CHUNK_HEADER_BYTES + chunk.data.length };
  const count = chunk.endRow - chunk.firstRow;
  const fields = { events: count, ticks: count > 0 ? events.tick[chunk.endRow - 1] : 0, padding: chunk.padding.length };
  return { name: chunk.id, offset, size: chunk.size, fields };
}

export function smfTree({ preamble, header, chunks, events }: SmfDocument): TreeNode {
  const { offset, format, trackCount, division, extension } = header;
  const start = offset - preamble.length;
  const macBinary = macBinaryHeaderOf(preamble);
  const children: TreeNode[] = [
    { name: macBinary ? 'MacBinary' : 'junk', offset: start, size: preamble.length, fields: macBinary },
    { name: 'MThd', offset, size: 14 + extension.length, fields: { format, trackCount, ...division } },
    ...chunks.map((chunk) => chunkNode(chunk, events)),
  ].filter(({ size }) => size > 0);
  const last = children[children.length - 1];
  return { name: 'SMF', offset: start, size: last.offset + last.size - start, children };
}

function describeText({ metaType, text, header }: TextEvent, type: string, lyrics: LyricScanner): Described {
  if (metaType !== MetaType.Lyric)
    return header ?? (metaType === MetaType.CuePoint ? decodeXfCue(text) : undefined) ?? { type, text };
  const signs = lyrics.scan(text);
  return { type, text, ...(signs.some(({ sign }) => sign !== 'text') && { signs }) };
}

function describeMeta(events: SmfEvents, row: number, text: TextEvent | undefined, lyrics: LyricScanner): Described {
  const meta = decodeMeta(events.data1[row], payloadOf(events, row));
  if (!('data' in meta)) return meta;
  if (text && meta.type === 'otherMeta') return { type: meta.type, metaType: meta.metaType, text: text.text };
  if (text) return describeText(text, meta.type, lyrics);
  return (meta.type === 'sequencerSpecific' && decodeXfMessage(meta.data)) || { ...meta, data: hexOf(meta.data) };
}

function describePacket(events: SmfEvents, row: number, sent: readonly StreamMessage[] | undefined): Described {
  if (!sent) return { type: 'exclusivePacket', bytes: hexOf(payloadOf(events, row)) };
  if (sent.length === 1 && sent[0].kind === 'exclusive') return describeMessage(sent[0]);
  return { type: 'escape', messages: sent.map((message): JsonObject => describeMessage(message)) };
}

/** Every event, chunk by chunk. An exclusive in several packets is decoded at its last. */
export function* smfEventList(document: SmfDocument): Generator<ListedEvent> {
  const { events } = document;
  const packets = packetMessages(document);
  const texts = readTexts(document, document.encoding).events;
  const textsByRow = new Map(texts.map((text) => [text.row, text]));
  const dialect = dialectOf(texts.filter(({ chunk }) => chunk.id === 'MTrk'));
  let trackNumber = 0;
  for (const chunk of document.chunks) {
    if (chunk.kind !== 'events') continue;
    const track = chunk.id === 'MTrk' ? `MTrk ${++trackNumber}` : chunk.id;
    const lyrics = new LyricScanner(chunk.id === 'XFKM' ? 'karaoke' : dialect);
    for (let row = chunk.firstRow; row < chunk.endRow; row++) {
      const status = events.status[row];
      const place = { track, tick: events.tick[row], offset: events.offset[row] };
      if (status === META) yield { ...place, ...describeMeta(events, row, textsByRow.get(row), lyrics) };
      else if (isPacket(status)) yield { ...place, ...describePacket(events, row, packets.get(row)) };
      else yield { ...place, ...decodeShortMessage(status, events.data1[row], events.data2[row]) };
    }
  }
}
