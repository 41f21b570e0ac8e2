import type { Format, ReadContext } from '../core/format.js';
import { assembleSmf, TrackDraft } from '../smf/draft.js';
import { smfToSong } from '../smf/to-song/smf-to-song.js';
import { playingTimeMs } from '../song/notes.js';
import type { Song } from '../song/song.js';
import type { SYX_DIAGNOSTICS } from './codes.js';
import { describeMessage } from '../midi/describe.js';
import { Status } from '../midi/messages.js';
import { enforceStreamLimit, parseMidiStream, type StreamMessage, writeMidiStream } from '../midi/stream.js';

/** What a MIDI cable carries. */
const BYTES_PER_SECOND = 3125;

/** A .syx file: a MIDI byte stream that starts with an exclusive. */
export interface SyxDocument {
  messages: StreamMessage[];
  size: number;
}

function startsWithExclusive(bytes: Uint8Array): boolean {
  if (bytes[0] !== Status.Exclusive || !(bytes[1] < Status.NoteOff)) return false;
  return (
    bytes.find((byte, at) => at > 0 && byte >= Status.NoteOff && byte < Status.FirstRealTime) === Status.EndOfExclusive
  );
}

function readSyx(bytes: Uint8Array, { limits, diagnostics }: ReadContext<keyof typeof SYX_DIAGNOSTICS>): SyxDocument {
  enforceStreamLimit([bytes], limits);
  const messages = parseMidiStream(bytes);
  for (const message of messages) {
    if (message.kind === 'stray') {
      diagnostics.report('warning', 'syx-stray-bytes', message.offset, `${message.bytes.length} bytes are no message`);
    } else if (message.kind === 'exclusive' && !message.terminated) {
      diagnostics.report('warning', 'syx-unterminated', message.offset, 'An exclusive does not end with F7');
    }
  }
  return { messages, size: bytes.length };
}

/** The stream as it would play through a cable: a tick is the time of a byte. */
function syxToSong({ messages, size }: SyxDocument, context: ReadContext): Song {
  const track = new TrackDraft();
  track.meta(0, { type: 'tempo', microsPerQuarter: 1_000_000 });
  for (const message of messages) {
    if (message.kind === 'exclusive') track.exclusive(message.offset, message.bytes);
    else if (message.kind === 'short' && message.status < Status.Exclusive) {
      track.message(message.offset, message.status, message.data1, message.data2);
    }
  }
  track.lastUntil(size);
  const smf = assembleSmf(0, { ticksPerQuarter: BYTES_PER_SECOND }, [track]);
  smf.events.offset.set(smf.events.tick);
  const song = smfToSong(smf, context);
  return { ...song, timing: { ...song.timing, metrical: false } };
}

function isNoteOn(message: StreamMessage): boolean {
  return message.kind === 'short' && (message.status & 0xf0) === Status.NoteOn && message.data2 > 0;
}

/** System Exclusive dumps, with whatever other messages were recorded among them. */
export const syxFormat: Format<SyxDocument> = {
  name: 'syx',
  recognises: startsWithExclusive,
  read: readSyx,
  write: ({ messages }) => writeMidiStream(messages),
  toSong: syxToSong,
  summarise: ({ messages }, song) => ({
    variant: 'syx',
    noteCount: messages.filter(isNoteOn).length,
    durationMs: playingTimeMs(song),
    details: { messages: messages.length, exclusives: messages.filter(({ kind }) => kind === 'exclusive').length },
  }),
  tree: ({ messages, size }) => ({
    name: 'MIDI stream',
    offset: 0,
    size,
    children: messages.flatMap((message) => {
      if (message.kind !== 'exclusive') return [];
      const { type: name, ...fields } = describeMessage(message);
      return { name, offset: message.offset, size: 1 + message.bytes.length + Number(message.terminated), fields };
    }),
  }),
  *events({ messages }) {
    for (const message of messages) {
      yield { track: 'stream', tick: message.offset, offset: message.offset, ...describeMessage(message) };
    }
  },
};
