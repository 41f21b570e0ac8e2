import { ByteWriter } from '#formats';
import type { MasteredChunk } from '../mastering/master.js';
import { bytesAtBitrate, type Encoder, type EncoderSettings } from './encoder.js';
import { type LibOpus, openLibOpus, type OpusRate } from './libopus.js';
import { OggStream } from './ogg.js';
import { commentList } from './tags.js';

/** Positions in an Ogg Opus stream count samples at this rate, whatever the audio's. */
const GRANULE_RATE = 48000;
const PACKETS_A_SECOND = 50;
const PACKETS_A_PAGE = 25;

/** From opus_defines.h. */
const Request = { Bitrate: 4002, Complexity: 4010, VbrConstraint: 4020, Signal: 4024, Lookahead: 4027 } as const;
const SIGNAL_MUSIC = 3002;

/** libopus's scale of 0 to 10. */
export const OPUS_COMPLEXITY = 4;

const NOTHING = new Uint8Array(0);

/** Opus in Ogg, after RFC 7845. */
class OggOpusEncoder implements Encoder {
  readonly expectedBytes: number;
  private readonly opus: LibOpus;
  private readonly ogg = new OggStream();
  private readonly preSkip: number;
  private readonly pending: Int16Array;
  private filled = 0;
  private packets: Uint8Array[] = [];
  private granule = 0;

  constructor(private readonly settings: EncoderSettings) {
    const { rate, channels, bitrate } = settings;
    this.expectedBytes = bytesAtBitrate(settings);
    this.opus = openLibOpus(rate as OpusRate, channels);
    this.opus.set(Request.Bitrate, bitrate * 1000);
    this.opus.set(Request.Complexity, OPUS_COMPLEXITY);
    this.opus.set(Request.Signal, SIGNAL_MUSIC);
    this.opus.set(Request.VbrConstraint, 0);
    this.preSkip = (this.opus.get(Request.Lookahead) * GRANULE_RATE) / rate;
    this.pending = new Int16Array((rate / PACKETS_A_SECOND) * channels);
  }

  start(): Uint8Array {
    const { channels, requestedRate } = this.settings;
    const head = new ByteWriter().tag('OpusHead').u8(1).u8(channels).u16le(this.preSkip).u32le(requestedRate);
    head.u16le(0).u8(0);
    const list = new ByteWriter().tag('OpusTags').bytes(commentList(this.settings));
    const pages = [head, list].map((packet) => this.ogg.page([packet.finish()], 0));
    return new ByteWriter().bytes(pages[0]).bytes(pages[1]).finish();
  }

  encode(chunk: MasteredChunk): Uint8Array {
    const samples = chunk.interleaved();
    let pages: ByteWriter | undefined;
    for (let taken = 0; taken < samples.length;) {
      if (this.packets.length === PACKETS_A_PAGE) {
        (pages ??= new ByteWriter()).bytes(this.ogg.page(this.packets.splice(0), this.granule));
      }
      const next = samples.subarray(taken, taken + this.pending.length - this.filled);
      this.pending.set(next, this.filled);
      taken += next.length;
      this.filled += next.length;
      if (this.filled === this.pending.length) this.encodePending();
    }
    return pages?.finish() ?? NOTHING;
  }

  finish(): Uint8Array {
    // The last page's position is short of its packets' end, which tells decoders to drop the padding.
    const end = this.preSkip + (this.settings.frames * GRANULE_RATE) / this.settings.rate;
    while (this.granule < end) this.encodePending();
    return this.ogg.page(this.packets, end, true);
  }

  private encodePending(): void {
    this.packets.push(this.opus.encode(this.pending.fill(0, this.filled)));
    this.filled = 0;
    this.granule += GRANULE_RATE / PACKETS_A_SECOND;
  }
}

export function createOpusEncoder(settings: EncoderSettings): Encoder {
  return new OggOpusEncoder(settings);
}
