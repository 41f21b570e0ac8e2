// Notations that are only a typed list of notes at one tempo. Each brings its grammar; the rest is here.
import type { FormatName } from '#media';
import { FormatError } from '../core/errors.js';
import type { Format, ReadContext } from '../core/format.js';
import { EventBudget } from '../core/limits.js';
import type { Metadata } from '../song/metadata.js';
import { playingTimeMs } from '../song/notes.js';
import type { Song } from '../song/song.js';
import type { NOTE_LIST_DIAGNOSTICS } from './codes.js';
import { melodyNoteCount, TunePlayer } from './player.js';
import type { TuneStep } from './tune.js';
import { quoted, storeText, type TextForm, typedHead, TypedText } from './typed-text.js';

const HEAD_BYTES = 2048;
const VELOCITY = 100;
/** The slowest that a MIDI tempo can say, and far faster than any handset. */
export const TYPED_TEMPOS = [4, 9999] as const;

type Context = ReadContext<keyof typeof NOTE_LIST_DIAGNOSTICS>;

/** A piece of the text, by the index of its first character. */
export interface Piece {
  index: number;
  text: string;
}

/** A piece that stands where a note should. It has no `step` if it is neither a note nor a rest. */
export type Written = Piece & { step?: TuneStep };

/** The number that a piece states, or with a diagnostic the usual one, where it is absent or out of range. */
export type Setting = (
  name: string,
  piece: Piece | undefined,
  range: readonly [number, number],
  usual: number,
) => number;

export interface Reading {
  metadata: Metadata;
  /** Quarter notes a minute. */
  tempo: number;
  notes: Iterable<Written>;
  /** Where another tune starts, if one does. */
  nextTune?: number;
}

export interface Grammar {
  recognises(head: string): boolean;
  parse(text: string, setting: Setting): Reading;
}

export interface NoteListDocument {
  form: TextForm;
  text: string;
  size: number;
  metadata: Metadata;
  tempo: number;
  notes: { offset: number; text: string; step: TuneStep }[];
  hasMoreTunes: boolean;
}

function settingsOf(typed: TypedText, { diagnostics }: Context): Setting {
  return (name, piece, [least, most], usual) => {
    const value = parseFloat(piece?.text.normalize('NFKC') ?? '');
    if (value >= least && value <= most) return value;
    if (!piece) diagnostics.report('info', 'tune-setting-assumed', 0, `No ${name} is stated, so it is ${usual}`);
    else
      diagnostics.report(
        'warning',
        'tune-setting-assumed',
        typed.offsetOf(piece.index),
        `${quoted(piece.text)} is no ${name}, so it is ${usual}`,
      );
    return usual;
  };
}

function read(grammar: Grammar, bytes: Uint8Array, context: Context): NoteListDocument {
  const { diagnostics } = context;
  const typed = new TypedText(bytes, context.encoding);
  if (!typed.isFaithful)
    diagnostics.repair('warning', 'tune-bad-text', 0, `The text is not all ${typed.form.encoding}`);
  const { metadata, tempo, notes: written, nextTune } = grammar.parse(typed.text, settingsOf(typed, context));
  const budget = new EventBudget(context);
  const notes: NoteListDocument['notes'] = [];
  for (const { index, text, step } of written) {
    const offset = typed.offsetOf(index);
    budget.spend(1, offset);
    if (step) notes.push({ offset, text, step });
    else diagnostics.report('error', 'tune-bad-note', offset, `${quoted(text)} is no note`);
  }
  if (notes.length === 0) throw new FormatError('truncated', 'The tune ends before its first note', bytes.length);
  const hasMoreTunes = nextTune !== undefined;
  if (hasMoreTunes)
    diagnostics.report(
      'warning',
      'tune-more-tunes',
      typed.offsetOf(nextTune),
      'Only the first tune of the file is read',
    );
  return { form: typed.form, text: typed.text, size: bytes.length, metadata, tempo, notes, hasMoreTunes };
}

function toSong({ metadata, tempo, notes, hasMoreTunes }: NoteListDocument): Song {
  const player = new TunePlayer(notes.length);
  player.setTempo(tempo);
  for (const { step } of notes) {
    if (step.key === undefined) player.rest(step.length);
    else player.note(step.key, step.length, VELOCITY);
  }
  const stated = Object.fromEntries(Object.entries(metadata).filter(([, text]) => text));
  return player.finish({ metadata: stated, omissions: hasMoreTunes ? [{ what: 'further tunes', count: 1 }] : [] });
}

export function noteListFormat(name: FormatName, grammar: Grammar): Format<NoteListDocument> {
  return {
    name,
    recognises: (bytes) => grammar.recognises(typedHead(bytes, HEAD_BYTES)),
    read: (bytes, context) => read(grammar, bytes, context),
    write: ({ text, form }) => storeText(text, form),
    toSong,
    summarise: ({ tempo }, song) => ({
      variant: name,
      noteCount: melodyNoteCount(song),
      durationMs: playingTimeMs(song),
      details: { tempo },
    }),
    tree: ({ size, tempo, notes }) => ({ name, offset: 0, size, fields: { tempo, items: notes.length } }),
    /** A note has no time of its own, so `tick` is its place in the text. */
    events: ({ notes }) =>
      notes.map(({ step: { key, length }, ...note }, tick) => ({
        track: 'notes',
        tick,
        type: key === undefined ? 'rest' : 'note',
        ...note,
        key,
        ...length,
      })),
  };
}
