// Where MFi keeps waves: in `adat` chunks, and in the messages of each handset maker.
import { ByteReader, tagAt } from '../core/byte-reader.js';
import { ByteWriter } from '../core/byte-writer.js';
import { pcmWave, type Wave } from '../song/wave.js';
import { decodeG726 } from '../wav/g726.js';
import { decodeYamahaAdpcm } from '../wav/yamaha-adpcm.js';
import type { MfiContext } from './codes.js';
import { type MfiChunk, type MfiMessage, Status } from './document.js';

const NEC = 0x11;
const SHARP = 0x71;
const Packet = { Volume: 0x81, Pan: 0x82, Wave: 0x83, SizedWave: 0x84 } as const;
const AudioCommand = { Play: 0x00, Stop: 0x01, Volume: 0x80, Pan: 0x81 } as const;
const PacketMode = { Store: 0, StoreAndPlay: 1 } as const;
const PACKET_RATES = [4000, 8000, undefined, 16_000, undefined, 32_000];
const ADAT_G726 = 0x81;
const FULL = 127;

/** Samples as the file holds them. */
export interface StoredWave {
  /** Absent for a coding that is not published. */
  coding?: 'yamaha' | 'g726';
  rate: number;
  bits: 2 | 4;
  channels: number;
  /** The whole left channel comes before the whole right. */
  planar?: boolean;
  pieces: Uint8Array[];
}

/** What a message does to waves. Each `family` numbers its own. */
export interface WaveOrder {
  family: string;
  number: number;
  voice: number;
  store?: StoredWave;
  /** Its samples go on where those of the last wave of this number end. */
  continues?: boolean;
  /** A velocity. */
  play?: number;
  stop?: boolean;
  volume?: number;
  pan?: number;
}

const sixBits = (byte: number): number => 2 * (byte & 0x3f);

function audioOrder({ command, data }: MfiMessage): WaveOrder | undefined {
  const order = { family: 'adat', number: data[0] & 0x3f, voice: data[0] >> 6 };
  if (command === AudioCommand.Play) return { ...order, play: data.length > 1 ? sixBits(data[1]) : FULL };
  if (command === AudioCommand.Stop) return { ...order, stop: true };
  if (command === AudioCommand.Volume) return { ...order, volume: sixBits(data[0]) };
  return command === AudioCommand.Pan ? { ...order, pan: sixBits(data[0]) } : undefined;
}

/** NEC's messages for Yamaha's chips. The newer form has 01 after the maker. */
function necOrder(data: Uint8Array): WaveOrder | undefined {
  const isNewer = data[1] === 0x01;
  const [group, selector, number, ...rest] = data.subarray(isNewer ? 2 : 1, 8);
  if (number === undefined) return undefined;
  const order = { family: `maker ${NEC}`, number, voice: selector >> 6 };
  const stored = (rate: number, channels: number, start: number): WaveOrder => ({
    ...order,
    store: { coding: 'yamaha', rate, bits: 4, channels, pieces: [data.subarray(start)] },
  });
  const form = `${isNewer ? 'newer' : 'older'} ${group.toString(16)} ${selector & 15}`;
  if (form === 'newer f0 7') return stored((rest[1] << 8) | rest[2], 1 + (rest[0] >> 7), 8);
  if (form === 'older f0 2') return stored(rest[0] === 0 ? 4000 : 8000, 1, 5);
  if (form === 'newer f1 3') return { ...order, play: (rest.at(0) ?? FULL) & FULL };
  if (form === 'older f1 0') return { ...order, play: FULL };
  return form === 'newer f1 5' ? { ...order, stop: true } : undefined;
}

/** The wave packets that several makers share. Only Sharp's with a size have a known coding. */
function packetOrder(data: Uint8Array): WaveOrder | undefined {
  const [maker, type, address, format] = data;
  if (address === undefined) return undefined;
  const order = { family: `maker ${maker}`, number: address & 0x3f, voice: address >> 6 };
  if (type === Packet.Volume) return { ...order, volume: sixBits(address) };
  if (type === Packet.Pan) return { ...order, pan: sixBits(address) };
  const isSized = maker === SHARP && type === Packet.SizedWave;
  if (!isSized && type !== Packet.Wave) return undefined;
  const mode = format >> 6;
  if (mode > PacketMode.StoreAndPlay) return { ...order, play: FULL };
  const store: StoredWave = {
    coding: isSized ? 'g726' : undefined,
    rate: PACKET_RATES[(format >> 2) & 15] ?? 0,
    bits: (format & 3) === 0 ? 2 : 4,
    channels: 1,
    pieces: [data.subarray(isSized ? 9 : 5)],
  };
  if (isSized && data.subarray(5, 9).every((byte) => byte === 0)) return { ...order, store, continues: true };
  return { ...order, store, play: mode === PacketMode.StoreAndPlay ? FULL : undefined };
}

/** For an audio message or a maker's. */
export function waveOrderOf(message: MfiMessage): WaveOrder | undefined {
  if (message.status === Status.Audio) return audioOrder(message);
  return (message.data[0] === NEC ? necOrder(message.data) : undefined) ?? packetOrder(message.data);
}

export function waveInAdat({ data }: MfiChunk): StoredWave {
  const headerEnd = Math.min(data.length, 2 + ((data[0] << 8) | data[1]));
  const wave: StoredWave = { rate: 0, bits: 4, channels: 1, pieces: [data.subarray(headerEnd)] };
  for (let at = 4; at + 9 <= headerEnd; at += 6 + new ByteReader(data.subarray(at + 4)).u16be()) {
    if (tagAt(data, at) !== 'adpm') continue;
    const [kilohertz, bits, layout] = data.subarray(at + 6);
    const channels = layout & 7;
    if (data[2] !== ADAT_G726 || (bits !== 2 && bits !== 4) || (channels !== 1 && channels !== 2)) break;
    return {
      ...wave,
      coding: 'g726',
      rate: 1000 * kilohertz,
      bits,
      channels,
      planar: channels === 2 && (layout & 8) === 0,
    };
  }
  return wave;
}

function decodePlanar(bytes: Uint8Array, bits: 2 | 4): Int16Array {
  const half = bytes.length >> 1;
  const sides = [0, half].map((start) => decodeG726(bytes.subarray(start, start + half), bits));
  return new Int16Array(2 * sides[0].length).map((_, index) => sides[index & 1][index >> 1]);
}

/** Undefined where the coding or the rate is not known. */
export function decodeStoredWave(wave: StoredWave, offset: number, context: MfiContext): Wave | undefined {
  const { coding, rate, bits, channels, planar, pieces } = wave;
  const bytes = pieces.reduce((writer, piece) => writer.bytes(piece), new ByteWriter()).finish();
  if (!coding || rate < 1000 || bytes.length < channels) return undefined;
  context.unpacked.spend((16 / bits) * bytes.length, offset);
  if (coding === 'yamaha') return pcmWave(decodeYamahaAdpcm(bytes, channels), rate, channels);
  return pcmWave(planar ? decodePlanar(bytes, bits) : decodeG726(bytes, bits, channels), rate, channels);
}
