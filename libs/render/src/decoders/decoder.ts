import type { CodedAudio } from '#formats';

/** Decodes the packets of one recording. */
export interface PacketDecoder {
  /** After a jump, this many frames must be decoded before what comes out is right. */
  leadIn: number;
  /** Interleaved samples, which the next call may overwrite. A packet that cannot be decoded gives none. */
  decode(packet: Uint8Array): Int16Array;
  /** Called at a jump, for a decoder that never forgets what it has heard. */
  restart?(): void;
}

/** What the decoders of wasm-audio-decoders give. */
export interface DecodedAudio {
  channelData: Float32Array[];
}

export type OpenDecoder = (audio: CodedAudio) => Promise<PacketDecoder>;
