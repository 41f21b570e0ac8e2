import { ByteReader, type FileBytes, type Format, FormatError, tagAt } from '../core/index.js';
import {
  joinSpans,
  PacketTable,
  type Recording,
  type RecordingContents,
  type RecordingContext,
  recordingFormat,
  reportTruncation,
} from '../recording/index.js';
import { readVorbisComments } from '../tags/index.js';
import { type OggCodec, type OggSetup, OPUS, VORBIS } from './codecs.js';
import { oggPagesOf, PageFlag, type StoredOggPage } from './pages.js';

/** Collects the packets of one logical stream, page by page. */
class StreamReader {
  readonly headers: Uint8Array[] = [];
  readonly packets: PacketTable;
  setup?: OggSetup;
  /** The position of the first decoded sample. A stream that was cut from another does not start at 0. */
  origin?: number;
  last?: StoredOggPage;
  private spans: number[] = [];

  constructor(
    private readonly file: FileBytes,
    private readonly codec: OggCodec,
    private readonly context: RecordingContext,
  ) {
    this.packets = new PacketTable(file, context.limits);
  }

  add(page: StoredOggPage): void {
    if (this.last && page.sequence !== this.last.sequence + 1) {
      const message = 'Pages are missing, or fail their checksum';
      if (!this.setup) throw new FormatError('malformed', 'The headers of the Ogg stream are damaged', this.last.end);
      this.context.diagnostics.report('error', 'recording-damaged', this.last.end, message);
      this.spans = [];
    }
    let isOrphan = (page.flags & PageFlag.continued) !== 0 && this.spans.length === 0;
    let [start, end] = [page.bodyOffset, page.bodyOffset];
    for (const size of page.lacing) {
      end += size;
      if (size === 255) continue;
      if (!isOrphan) this.addPacket([...this.spans, start, end - start]);
      [this.spans, start, isOrphan] = [[], end, false];
    }
    if (end > start && !isOrphan) this.spans.push(start, end - start);
    // On a last page, a position that is short of the packets trims the end and not the start.
    if (this.packets.count > 0 && page.granule > 0) {
      this.origin ??= Math.max(page.granule - this.packets.frames, page.flags & PageFlag.last ? 0 : -Infinity);
    }
    this.last = page;
  }

  private addPacket(spans: number[]): void {
    const { file, headers, codec, setup } = this;
    if (setup) return spans[1] > 0 ? this.packets.add(setup.framesIn(file.peek(spans[0], 2)), spans) : undefined;
    for (let at = 1; at < spans.length; at += 2) this.context.unpacked.spend(spans[at], spans[0]);
    if (headers.push(joinSpans(file, spans).slice()) === codec.headerCount) this.setup = codec.setUp(headers);
  }
}

/** Every stream of a file begins on its first pages. */
function serialOf(file: FileBytes, { signature }: OggCodec): number | undefined {
  if (file.tag(0) !== 'OggS') return undefined;
  for (const { flags, bodyOffset, serial } of oggPagesOf(file)) {
    if (!(flags & PageFlag.first)) break;
    if (file.tag(bodyOffset, signature.length) === signature) return serial;
  }
  return undefined;
}

function readStream(file: FileBytes, codec: OggCodec, context: RecordingContext): StreamReader {
  const serial = serialOf(file, codec);
  const stream = new StreamReader(file, codec, context);
  for (const page of oggPagesOf(file)) {
    const hasEnded = ((stream.last?.flags ?? 0) & PageFlag.last) !== 0;
    if (page.serial === serial && !hasEnded) stream.add(page);
    else if (page.flags & PageFlag.first) {
      const message = hasEnded ? 'Another recording is chained to the first' : 'Another stream runs beside the sound';
      context.diagnostics.report(hasEnded ? 'error' : 'warning', 'recording-streams-ignored', page.offset, message);
    }
  }
  return stream;
}

function readOgg(file: FileBytes, codec: OggCodec, context: RecordingContext): RecordingContents {
  const { headers, packets, setup, origin = 0, last } = readStream(file, codec, context);
  if (!setup || !last) throw new FormatError('truncated', 'The Ogg file ends before its audio', file.length);
  const { sampleRate, channels, preSkip } = setup;
  const delay = preSkip + Math.max(0, -origin);
  const frames = Math.min(packets.frames, last.granule > 0 ? last.granule - origin : Infinity) - delay;
  if (!(last.flags & PageFlag.last)) {
    // A recorder that is stopped leaves whole pages, and no mark on the last.
    const severity = last.end < file.length ? 'error' : 'warning';
    reportTruncation(context, last.end, { found: Math.max(0, frames) / sampleRate }, severity);
  }
  const { commentsSignature: signature } = codec;
  const comments = tagAt(headers[1], 0, signature.length) === signature ? headers[1].subarray(signature.length) : [];
  return {
    variant: codec.name,
    sampleRate,
    frames,
    audio: { codec: codec.name, channels, headers: headers.filter((_, index) => index !== 1), delay, packets },
    structures: [
      { name: 'pages', offset: 0, size: last.end, fields: { count: last.sequence + 1, packets: packets.count } },
    ],
    ...readVorbisComments(new ByteReader(new Uint8Array(comments)), context),
  };
}

function oggFormat(codec: OggCodec): Format<Recording> {
  return recordingFormat({
    name: codec.name,
    recognises: (file) => serialOf(file, codec) !== undefined,
    read: (file, context) => readOgg(file, codec, context),
  });
}

/** Vorbis in Ogg. */
export const vorbisFormat = oggFormat(VORBIS);

/** Opus in Ogg, after RFC 7845. */
export const opusFormat = oggFormat(OPUS);
