import { decodeText, decodeXfMessage, type SmfDocument, type Song, type XfMessage } from '#formats';
import { WHOLE_FILE } from '../finding-log.js';
import type { SmfCheck, SmfFindings } from './smf-rules.js';
import { placeAt, type StoredEvent, storedEvents } from './stored-events.js';

const AT_TICK_0: readonly string[] = [
  'xfVersion',
  'xfPhraseCount',
  'xfGuideTrack',
  'xfGuitar',
  'XFhd:',
  'XFln:',
  '$Lyrc',
];

type Contents = Extract<XfMessage, { type: 'xfVersion' }>['contents'];

/** The XF message type of an event, or the ID that its text starts with. */
function xfKindOf({ message }: StoredEvent): string | undefined {
  if (message.type === 'sequencerSpecific') return decodeXfMessage(message.data)?.type;
  return message.type === 'text' || message.type === 'cuePoint'
    ? decodeText(message.data.subarray(0, 5), 'ascii')
    : undefined;
}

function checkContents(
  flags: Contents,
  kinds: ReadonlySet<string>,
  document: SmfDocument,
  song: Song,
  log: SmfFindings,
): void {
  const hasChunk = (id: string): boolean => document.chunks.some((chunk) => chunk.kind === 'events' && chunk.id === id);
  const unflagged = {
    'an information header': !flags.information && (kinds.has('XFhd:') || kinds.has('XFln:') || hasChunk('XFIH')),
    'karaoke messages': !flags.karaoke && (kinds.has('$Lyrc') || hasChunk('XFKM')),
    lyrics: !flags.lyrics && !flags.karaoke && song.lyrics.length > 0,
    'style messages': !flags.style && [...kinds].some((kind) => kind.startsWith('xf') && kind !== 'xfVersion'),
  };
  for (const [what, isUnflagged] of Object.entries(unflagged)) {
    if (isUnflagged) log.add('xf-contents', WHOLE_FILE, `The file has ${what}, and its version ID does not say so`);
  }
}

/** XF 2.03, section 2. */
export const checkXf: SmfCheck = (document, song, log) => {
  const [kinds, opening] = [new Set<string>(), new Set<string>()];
  let flags: Contents | undefined;
  for (const event of storedEvents(document, song)) {
    const { tick, message, where } = event;
    const kind = xfKindOf(event) ?? '';
    kinds.add(kind);
    if (tick === 0) opening.add(message.type);
    if (tick > 0 && AT_TICK_0.includes(kind)) log.add('xf-placement', where, `${kind} stands at tick ${tick}`);
    const mustBeAscii = message.type === 'trackName' || (message.type === 'text' && kind === 'XFhd:');
    if (mustBeAscii && message.data.some((byte) => byte > 0x7f)) log.add('xf-ascii', where, 'The text is not ASCII');
    const style = message.type === 'sequencerSpecific' ? decodeXfMessage(message.data) : undefined;
    if (style?.type === 'xfVersion') flags ??= style.contents;
  }
  const start = placeAt(document, song, 0);
  if (flags) checkContents(flags, kinds, document, song, log);
  else log.add('xf-version', start, 'There is no XF version ID');
  if (!opening.has('timeSignature')) log.add('xf-opening', start, 'There is no time signature at tick 0');
  if (!opening.has('tempo')) log.add('xf-opening', start, 'There is no tempo at tick 0');
};
