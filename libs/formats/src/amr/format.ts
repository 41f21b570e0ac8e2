import type { FileBytes } from '../core/index.js';
import {
  PacketTable,
  type RecordingContents,
  type RecordingContext,
  recordingFormat,
  reportTruncation,
} from '../recording/index.js';

const FRAMES_A_SECOND = 50;

/** The bytes of a frame, its header included, by its type. */
const BANDS = [
  { variant: 'amr-nb', magic: '#!AMR\n', sampleRate: 8000, sizes: [13, 14, 16, 18, 20, 21, 27, 32, 6, 6, 6, 6] },
  { variant: 'amr-wb', magic: '#!AMR-WB\n', sampleRate: 16000, sizes: [18, 24, 33, 37, 41, 47, 51, 59, 61, 6] },
];

/** A frame of a higher type says only that nothing was sent, or that it was lost. */
const FIRST_EMPTY_TYPE = 14;
const PADDING_BITS = 0x83;

function bandOf(file: FileBytes): (typeof BANDS)[number] | undefined {
  return BANDS.find(({ magic }) => file.tag(0, magic.length) === magic);
}

function readAmr(file: FileBytes, context: RecordingContext): RecordingContents {
  const { variant, magic, sampleRate, sizes } = bandOf(file) ?? BANDS[0];
  const packets = new PacketTable(file, context.limits);
  for (let offset = magic.length; offset < file.length;) {
    const [header] = file.peek(offset, 1);
    const size: number | undefined = header >> 3 >= FIRST_EMPTY_TYPE ? 1 : sizes[header >> 3];
    if (header & PADDING_BITS || !size) {
      context.diagnostics.report('error', 'recording-damaged', offset, 'The rest of the file is not AMR frames');
      break;
    }
    if (offset + size > file.length) reportTruncation(context, offset, { found: packets.count / FRAMES_A_SECOND });
    else packets.add(sampleRate / FRAMES_A_SECOND, [offset, size]);
    offset += size;
  }
  const size = file.length - magic.length;
  return {
    variant,
    sampleRate,
    frames: packets.frames,
    audio: { codec: 'amr', channels: 1, headers: [file.take(0, magic.length)], delay: 0, packets },
    structures: [{ name: 'frames', offset: magic.length, size, fields: { count: packets.count } }],
    metadata: {},
  };
}

/** AMR, narrow and wide band, in the storage format of RFC 4867. It has no tags. */
export const amrFormat = recordingFormat({
  name: 'amr',
  recognises: (file) => bandOf(file) !== undefined,
  read: readAmr,
});
