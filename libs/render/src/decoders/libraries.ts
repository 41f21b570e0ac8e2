import { ByteReader, type CodedAudio } from '#formats';
import { amplitudeOf } from '../signal/decibels.js';
import { pcmOf } from '../signal/samples.js';
import type { DecodedAudio, OpenDecoder, PacketDecoder } from './decoder.js';

const NOTHING = new Int16Array();

/**
 * The synthesizer cannot wait for samples. Two of these libraries decode at once but answer with a promise, so their
 * inner decoders are called.
 */
function innerDecoder<Inner>(decoder: object): Inner {
  return (decoder as { _decoder: Inner })._decoder;
}

function interleaved({ channelData }: DecodedAudio, { channels }: CodedAudio, gain: number = 1): Int16Array {
  if (channelData.length === 0) return NOTHING;
  return pcmOf(
    Array.from({ length: channels }, (_, channel) => channelData[channel] ?? channelData[0]),
    gain,
  );
}

const openMp3: OpenDecoder = async (audio) => {
  const decoder = new (await import('mpg123-decoder')).MPEGDecoder({ enableGapless: false });
  await decoder.ready;
  // A frame keeps part of its data in the 511 bytes before it, which at the lowest bit rates are a dozen frames.
  return { leadIn: 16 * 1152, decode: (packet) => interleaved(decoder.decodeFrame(packet), audio) };
};

const openFlac: OpenDecoder = async (audio) => {
  const decoder = new (await import('@wasm-audio-decoders/flac')).FLACDecoder();
  await decoder.ready;
  const inner = innerDecoder<{ decodeFrames(frames: Uint8Array[]): DecodedAudio }>(decoder);
  // It scales by the highest positive value, one short of full scale.
  const gain = 1 - 2 ** (1 - (audio.bits ?? 16));
  return { leadIn: 0, decode: (packet) => interleaved(inner.decodeFrames([packet]), audio, gain) };
};

interface InnerVorbis {
  sendSetupHeader(header: Uint8Array): void;
  initDsp(): void;
  decodePackets(packets: Uint8Array[]): DecodedAudio;
}

const openVorbis: OpenDecoder = async (audio) => {
  const decoder = new (await import('@wasm-audio-decoders/ogg-vorbis')).OggVorbisDecoder();
  await decoder.ready;
  const inner = innerDecoder<InnerVorbis>(decoder);
  for (const header of audio.headers) inner.sendSetupHeader(header);
  inner.initDsp();
  return { leadIn: 8192, decode: (packet) => interleaved(inner.decodePackets([packet]), audio) };
};

const openOpus: OpenDecoder = async (audio) => {
  const { channels, headers } = audio;
  const head = new ByteReader(headers[0].subarray(16));
  const gain = amplitudeOf(head.i16le() / 256);
  const mapping = head.u8() > 0 && {
    streamCount: head.u8(),
    coupledStreamCount: head.u8(),
    channelMappingTable: [...head.bytes(channels)],
  };
  const decoder = new (await import('opus-decoder')).OpusDecoder({ channels, ...mapping });
  await decoder.ready;
  return { leadIn: 24000, decode: (packet) => interleaved(decoder.decodeFrame(packet), audio, gain) };
};

/** The AMR decoders share one memory, where each must be freed. The others each have their own, which is collected. */
const abandoned = new FinalizationRegistry((decoder: { free(): void }) => decoder.free());

const openAmr: OpenDecoder = async (audio) => {
  const decoder = await (await import('@audio/decode-amr')).decoder();
  // It waits for nine bytes before it looks at the header, so frames that say nothing was sent follow it.
  decoder.decode(Uint8Array.of(...audio.headers[0], ...(audio.headers[0].length < 9 ? [0x7c, 0x7c, 0x7c] : [])));
  const opened = { leadIn: 16000, decode: (packet: Uint8Array) => interleaved(decoder.decode(packet), audio) };
  abandoned.register(opened, decoder);
  return opened;
};

const openPlain: OpenDecoder = ({ chained, decoder = () => () => NOTHING }) => {
  const opened: PacketDecoder = {
    leadIn: chained ? Infinity : 0,
    decode: decoder(),
    restart: () => void (opened.decode = decoder()),
  };
  return Promise.resolve(opened);
};

/** The codecs are large, so each is loaded when it is first needed. */
export const DECODERS: Record<Exclude<CodedAudio['codec'], 'mp4'>, OpenDecoder> = {
  plain: openPlain,
  mp3: openMp3,
  flac: openFlac,
  vorbis: openVorbis,
  opus: openOpus,
  amr: openAmr,
};
