import { createReadContext } from '../core/format.js';
import { type Metadata, METADATA_FIELDS } from '../song/metadata.js';
import { canEncode, encodeText, toAscii } from '../text/index.js';
import { encodeXfHeader, type XfHeader, xfHeaderWith } from '../xf/information.js';
import { encodingOf, languageFor, languageNamed } from '../xf/languages.js';
import { TAG_FIELDS } from '../xf/lyric-signs.js';
import { type Label, labelled } from './conventions.js';
import { isMeta, META, type SmfDocument, smfTracks } from './document.js';
import { assembleSmf, TrackDraft } from './draft.js';
import { labelsFor, utf8 } from './from-song/heading.js';
import { MetaType, type StoredMeta } from './meta.js';
import { sequenceNameOf, type Statement, textRolesOf } from './text-roles.js';
import { readTexts, type TextEvent } from './texts.js';
import { timelineOf } from './timeline.js';
import { readWords } from './to-song/words.js';

type Encode = (text: string) => Uint8Array;

/** New data by row, where null removes the event, and new events for the start of the first track. */
interface Edits {
  replaced: Map<number, Uint8Array | null>;
  added: StoredMeta[];
}

function applyEdits(document: SmfDocument, { replaced, added }: Edits): SmfDocument {
  const { events, header } = document;
  const [firstTrack] = smfTracks(document);
  const parts = document.chunks.map((chunk) => {
    if (chunk.kind !== 'events') return chunk;
    const draft = new TrackDraft(chunk.id);
    let row = chunk.firstRow;
    // A patch-type prefix has to stay first.
    if (row < chunk.endRow && isMeta(events, row, MetaType.PatchTypePrefix)) draft.copy(events, row++);
    if (chunk === firstTrack) for (const { metaType, data } of added) draft.withPayload(0, META, metaType, data);
    for (; row < chunk.endRow; row++) {
      const data = replaced.get(row);
      if (data) draft.withPayload(events.tick[row], META, events.data1[row], data);
      else if (data === undefined) draft.copy(events, row);
    }
    return draft;
  });
  return { ...assembleSmf(header.format, header.division, parts), encoding: document.encoding };
}

function valueFor(changes: Metadata, label: Label): string | undefined {
  if (label.startsWith('x-')) return new Map(Object.entries(changes.extra ?? {})).get(label.slice(2));
  const field = METADATA_FIELDS.find((name) => name === label);
  return field && changes[field];
}

/** The first statement of a changed field in each kind of place takes the new value, and the others go. */
function editStatements(statements: readonly Statement[], changes: Metadata, encode: Encode, edits: Edits): void {
  const written = new Set<string>();
  for (const { event, source, label, prefix } of statements) {
    const value = valueFor(changes, label);
    if (value === undefined) continue;
    // Comments are gathered from all places, and a .kar title line has to stay for the artist's to be the second.
    const place = label === 'comment' ? label : `${source} ${label}`;
    const stays = !written.has(place) && (value !== '' || prefix === '@T');
    edits.replaced.set(event.row, stays ? encode(prefix + value) : null);
    written.add(place);
  }
}

function editedHeader(header: XfHeader, changes: Metadata): Uint8Array {
  if (header.type === 'xfCommonHeader') {
    return encodeXfHeader(xfHeaderWith(header, changes, (text) => (canEncode(text, 'ascii') ? text : toAscii(text))));
  }
  const changed = xfHeaderWith(header, changes, (text) => text);
  const [text, declared] = [Object.values(changed).join(''), languageNamed(header.language ?? '')];
  const language = declared && canEncode(text, encodingOf(declared)) ? declared : languageFor(text);
  return encodeXfHeader({ ...changed, language });
}

function isTagOf(changes: Metadata, { metaType, text }: TextEvent): boolean {
  const item = metaType === MetaType.Lyric ? /^\{#\s*(\w+)\s*=[^}]*\}?$/.exec(text)?.[1] : undefined;
  const field = TAG_FIELDS.get(item?.toLowerCase() ?? '');
  return field !== undefined && changes[field] !== undefined;
}

function metadataOf(document: SmfDocument): Metadata {
  return readWords(document, timelineOf(document), createReadContext({ encoding: document.encoding })).metadata;
}

/** Changes the events that hold the fields now. `blanked` are left out of XF headers, which cannot spell them. */
function editInPlace(document: SmfDocument, changes: Metadata, blanked: Metadata, encode: Encode): SmfDocument {
  const texts = readTexts(document, document.encoding).events;
  const tracks = smfTracks(document);
  const { statements } = textRolesOf(texts, tracks);
  const edits: Edits = { replaced: new Map(), added: [] };
  editStatements(statements, changes, encode, edits);
  for (const event of texts) {
    const { header, row } = event;
    if (isTagOf(changes, event)) edits.replaced.set(row, utf8('{#}'));
    const changed = header && xfHeaderWith(header, changes, (text) => text);
    if (header && JSON.stringify(changed) !== JSON.stringify(header)) {
      edits.replaced.set(row, editedHeader(header, { ...changes, ...blanked }));
    }
  }
  if (changes.copyright && !statements.some(({ event }) => event.metaType === MetaType.Copyright)) {
    edits.added.push({ metaType: MetaType.Copyright, data: encode(changes.copyright) });
  }
  const name = sequenceNameOf(texts, tracks[0]);
  if (changes.title && !name) edits.added.push({ metaType: MetaType.TrackName, data: encode(changes.title) });
  // Karaoke players know their files by this track name.
  else if (changes.title && name && !/karaoke/i.test(name.text)) edits.replaced.set(name.row, encode(changes.title));
  return applyEdits(document, edits);
}

function edited(document: SmfDocument, changes: Metadata, encode: Encode): SmfDocument {
  const first = editInPlace(document, changes, {}, encode);
  const missing = labelsFor(changes, metadataOf(first));
  if (missing.length === 0) return first;
  const blanked = Object.fromEntries(missing.map(([label]) => [label, '']));
  const added = missing.map(([label, value]) => ({ metaType: MetaType.Text, data: encode(labelled(label, value)) }));
  return applyEdits(editInPlace(document, changes, blanked, encode), { replaced: new Map(), added });
}

/**
 * The document with these fields replaced wherever it states them; '' removes one. New text is in the file's own
 * encoding if it reads back rightly so, and otherwise in UTF-8, with a byte-order mark as the last resort.
 */
export function smfWithMetadata(document: SmfDocument, changes: Metadata): SmfDocument {
  const { encoding } = readTexts(document, document.encoding);
  const { extra: _extra, ...untouched } = { ...metadataOf(document), ...changes };
  const trimmed = Object.fromEntries(Object.entries(untouched).map(([field, value]) => [field, value?.trim()]));
  for (const candidate of new Set([encoding, 'utf-8'])) {
    const result = edited(document, changes, (text) => encodeText(text, candidate));
    if (labelsFor(trimmed, metadataOf(result)).length === 0) return result;
  }
  return edited(document, changes, (text) => utf8(canEncode(text, 'ascii') ? text : `\ufeff${text}`));
}
