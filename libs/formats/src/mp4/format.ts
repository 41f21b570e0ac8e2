import { type FileBytes, FormatError } from '../core/index.js';
import {
  PacketTable,
  type RecordingContents,
  type RecordingContext,
  recordingFormat,
  reportTruncation,
} from '../recording/index.js';
import type { Metadata } from '../song/index.js';
import { Box, rowsOf } from './boxes.js';
import { readItemList } from './item-list.js';
import { readSampleEntry } from './sample-entry.js';
import { fragmentsLength, tableLength } from './samples.js';

const PIECE_BYTES = 2 ** 16;
const PICTURE_BRANDS = /^(heic|heix|mif1|avif|crx )/;

/** The field after the two times with which a header starts: a time scale, or a track's id. */
function afterTimes(header: Box): number {
  const { reader, wide } = header.versioned();
  wide();
  wide();
  return reader.u32be();
}

/** Where the sound lies among a track's samples, in seconds. An encoder puts silence before and after it. */
function soundSpan(movie: Box, track: Box, scale: number, metadata: Metadata): { start: number; length: number } {
  const [, delay, , length] = (metadata.extra?.iTunSMPB ?? '').split(/\s+/).map((hex) => parseInt(hex, 16));
  if (length > 0 && delay >= 0) return { start: delay / scale, length: length / scale };
  const list = track.find('edts', 'elst')?.versioned();
  const edits = list
    ? rowsOf(list.reader, () => ({ length: list.wide(), start: list.wide(), rate: list.reader.u32be() }))
    : [];
  // An edit that starts at -1 is a pause.
  const edit = edits.find(({ start }) => start < 2 ** 32 - 1);
  const movieScale = afterTimes(movie.need('mvhd'));
  return { start: (edit?.start ?? 0) / scale, length: (edit?.length ?? 0) / movieScale || Infinity };
}

function soundTrack(movie: Box, context: RecordingContext): Box {
  const kindOf = (track: Box): string => movie.file.tag(track.need('mdia', 'hdlr').start + 8);
  const tracks = movie.all('trak').filter((track) => ['soun', 'vide'].includes(kindOf(track)));
  const sound = tracks.find((track) => kindOf(track) === 'soun');
  if (!sound) throw new FormatError('unsupported', 'The MP4 file has no sound track', movie.offset);
  if (tracks.length > 1) {
    const message = 'The file has video or more sound tracks; its first sound track is used';
    context.diagnostics.report('warning', 'recording-streams-ignored', movie.offset, message);
  }
  return sound;
}

function readMp4(file: FileBytes, context: RecordingContext): RecordingContents {
  const boxes = new Box(file).children();
  const movie = boxes.find(({ type }) => type === 'moov');
  if (!movie || movie.end > file.length) {
    throw new FormatError('truncated', 'The M4A file ends before its index, the moov box', file.length);
  }
  const track = soundTrack(movie, context);
  const table = track.need('mdia', 'minf', 'stbl');
  const { variant, sampleRate, channels } = readSampleEntry(table.need('stsd'));
  const tags = readItemList(movie, context);
  const scale = afterTimes(track.need('mdia', 'mdhd'));
  const lengths = [tableLength(table, context.limits), fragmentsLength(boxes, movie, afterTimes(track.need('tkhd')))];
  const { start, length } = soundSpan(movie, track, scale, tags.metadata);
  const [stated, found] = (['stated', 'found'] as const).map((which) => {
    const seconds = Math.max(0, (lengths[0][which] + lengths[1][which]) / scale - start);
    // An edit is often counted in milliseconds, and the samples say more exactly where they end.
    return Math.abs(seconds - length) <= 0.001 ? seconds : Math.min(length, seconds);
  });
  if (found < stated) reportTruncation(context, file.length, { found, stated });
  const packets = new PacketTable(file, context.limits).addEvenly(0, file.length, PIECE_BYTES, () => 0);
  return {
    variant,
    sampleRate,
    frames: Math.round(found * sampleRate),
    audio: { codec: 'mp4', channels, headers: [], delay: 0, packets },
    structures: boxes.map((box) => box.describe()),
    ...tags,
  };
}

/** The first sound track of an MP4 or 3GP file. */
export const m4aFormat = recordingFormat({
  name: 'm4a',
  recognises: (file) => file.tag(4) === 'ftyp' && !PICTURE_BRANDS.test(file.tag(8)),
  read: readMp4,
});
