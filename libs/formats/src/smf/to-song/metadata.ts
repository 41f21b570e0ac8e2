import type { Metadata, MetadataField } from '../../song/metadata.js';
import { metadataOfXfHeader } from '../../xf/information.js';
import { type Statement, STATEMENT_SOURCES } from '../text-roles.js';
import type { TextEvent } from '../texts.js';

/** Fields to which every statement adds a line. For the others, the first statement counts. */
const MANY_LINED: readonly string[] = ['comment', 'copyright'];
const NOT_METADATA: readonly string[] = ['restrictions', 'vibration', 'lights'];

/** Later layers win, field by field. */
export function mergeMetadata(layers: readonly Metadata[]): Metadata {
  const merged: Metadata = {};
  const extra = new Map<string, string>();
  for (const { extra: ofLayer = {}, ...fields } of layers) {
    Object.assign(merged, fields);
    for (const [name, value] of Object.entries(ofLayer)) extra.set(name, value);
  }
  return extra.size > 0 ? { ...merged, extra: Object.fromEntries(extra) } : merged;
}

function metadataOf(statements: readonly Statement[]): Metadata {
  const values = new Map<string, Set<string>>();
  for (const { label, value } of statements) {
    if (!value.trim() || NOT_METADATA.includes(label)) continue;
    values.set(label, (values.get(label) ?? new Set<string>()).add(value.trim()));
  }
  return mergeMetadata(
    [...values].map(([label, lines]): Metadata => {
      const text = MANY_LINED.includes(label) ? [...lines].join('\n') : [...lines][0];
      return label.startsWith('x-') ? { extra: { [label.slice(2)]: text } } : { [label as MetadataField]: text };
    }),
  );
}

/** The headers of one place. One in the song's own language outranks the common one, which is in ASCII. */
export function xfMetadata(texts: readonly TextEvent[]): Metadata {
  const headers = texts.flatMap(({ header }) => header ?? []).reverse();
  const ofType = (type: string): Metadata[] => headers.filter((header) => header.type === type).map(metadataOfXfHeader);
  return mergeMetadata([...ofType('xfCommonHeader'), ...ofType('xfLanguageHeader')]);
}

/**
 * A file's metadata. From the weakest: the sequence name and notices, .kar headers, lyric tags, the XF headers in the
 * track, labelled text; then, as XF 2.2 ranks them, the XFIH chunk and the side file.
 */
export function readMetadata(
  statements: readonly Statement[],
  tags: Metadata,
  texts: readonly TextEvent[],
  sideTexts: readonly TextEvent[],
): Metadata {
  const [events, karaoke, labels] = STATEMENT_SOURCES.map((source) =>
    metadataOf(statements.filter((statement) => statement.source === source)),
  );
  const { comment } = metadataOf(statements.filter(({ label }) => label === 'comment'));
  const headersIn = (id: string): Metadata => xfMetadata(texts.filter(({ chunk }) => chunk.id === id));
  const layers = [events, karaoke, tags, headersIn('MTrk'), labels, headersIn('XFIH'), xfMetadata(sideTexts)];
  return mergeMetadata([...layers, comment ? { comment } : {}]);
}
