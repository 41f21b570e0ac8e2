import { AudioSample, AudioSampleSource, NullTarget, Output, type OutputFormat } from 'mediabunny';
import type { MasteredChunk } from '../mastering/master.js';
import type { EncoderSettings } from './encoder.js';

/**
 * One of Mediabunny's encoders, which run on a thread of their own. Only its packets are taken: Mediabunny's files hold
 * the time of writing, or have headers that are patched at the end.
 */
export class PacketEncoder {
  /** What a decoder must know first. It comes with the first packet. */
  description = new Uint8Array();
  private readonly packets: Uint8Array[] = [];
  private readonly source: AudioSampleSource;
  private readonly output: Output;
  private frames = 0;

  constructor(
    codec: 'aac' | 'flac',
    format: OutputFormat,
    private readonly settings: EncoderSettings,
  ) {
    this.source = new AudioSampleSource({
      codec,
      bitrate: 1000 * settings.bitrate || undefined,
      onEncodedPacket: ({ data }, meta) => {
        const description = meta?.decoderConfig?.description as Uint8Array | undefined;
        if (description) this.description = new Uint8Array(description);
        this.packets.push(data);
      },
    });
    this.output = new Output({ format, target: new NullTarget() });
    this.output.addAudioTrack(this.source);
  }

  /** Gives the packets that are ready. */
  async encode(chunk: MasteredChunk): Promise<Uint8Array[]> {
    const { rate: sampleRate, channels: numberOfChannels } = this.settings;
    const [data, timestamp] = [chunk.interleaved().slice(), this.frames / sampleRate];
    this.frames += data.length / numberOfChannels;
    if (this.output.state === 'pending') await this.output.start();
    const sample = new AudioSample({ data, format: 's16', numberOfChannels, sampleRate, timestamp });
    await this.source.add(sample).finally(() => sample.close());
    return this.packets.splice(0);
  }

  async finish(): Promise<Uint8Array[]> {
    await this.output.finalize();
    return this.packets.splice(0);
  }

  /** Ends the thread of an encoder that was not finished. */
  close(): void {
    if (this.output.state === 'started') this.output.cancel().catch(() => undefined);
  }
}
