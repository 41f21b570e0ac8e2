import { ByteWriter } from '#formats';
import { mpegVersionAt } from '#media';
import type { EncoderSettings } from './encoder.js';

/** The samples that LAME puts before the audio, and the fewest that it puts after. */
const ENCODER_DELAY = 576;
const INFO_BYTES = 156;

function crc16(bytes: Uint8Array): number {
  let crc = 0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >> 1) ^ 0xa001 : crc >> 1;
  }
  return crc;
}

/** LAME's `Info` frame. It tells decoders what padding to drop, so that the file has its exact length and can loop. */
export function gaplessInfoFrame({ rate, channels, frames, bitrate }: EncoderSettings): Uint8Array {
  const { code, rates, bitrates, samplesAFrame, sideInfoBytes } = mpegVersionAt(rate);
  const bytesAt = (kilobits: number): number => (samplesAFrame * 125 * kilobits) / rate;
  const sideInfo = new Uint8Array(sideInfoBytes[channels - 1]);
  const roomy = bitrates.findIndex((each) => each >= bitrate && bytesAt(each) >= 4 + sideInfo.length + INFO_BYTES);
  const frame = new Uint8Array(Math.floor(bytesAt(bitrates[roomy])));
  const mpegFrames = Math.ceil((frames + 2 * ENCODER_DELAY) / samplesAFrame);
  const padding = mpegFrames * samplesAFrame - frames - ENCODER_DELAY;
  const streamBytes = frame.length + Math.floor(mpegFrames * bytesAt(bitrate));
  const seekTable = Array.from({ length: 100 }, (_, percent) => Math.floor((percent * 256) / 100));

  const info = new ByteWriter();
  info.bytes([0xff, 0xe3 | (code << 3), ((roomy + 1) << 4) | (rates.indexOf(rate) << 2), channels === 1 ? 0xc0 : 0x40]);
  info.bytes(sideInfo).tag('Info').u32be(0xf).u32be(mpegFrames).u32be(streamBytes).bytes(seekTable).u32be(0);
  // Constant bit rate; the low-pass frequency, replay gain and flags are left unstated.
  info.tag('LAME3.100').u8(1).bytes(new Uint8Array(10)).u8(Math.min(255, bitrate));
  info.u8(ENCODER_DELAY >> 4).u16be(((ENCODER_DELAY & 0xf) << 12) | padding);
  info.u32be(0).u32be(streamBytes).u16be(0);
  frame.set(info.u16be(crc16(info.finish())).finish());
  return frame;
}
