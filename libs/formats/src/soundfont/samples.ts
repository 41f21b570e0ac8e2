import { ByteReader, tagAt } from '../core/index.js';
import { int16Samples } from '../riff/samples.js';
import { pcmWave, type Wave } from '../song/index.js';
import type { SampleHeader } from './document.js';

const VORBIS = 0x10;
const ROM = 0x8000;
const UNPITCHED_ROOT_KEY = 60;
const OGG_PAGE_HEADER_BYTES = 27;

/** A sample, with its loop counted from its own start. */
export interface Sample {
  wave: Wave;
  loopStart: number;
  loopEnd: number;
  rootKey: number;
  correction: number;
}

export function isCompressed(header: SampleHeader): boolean {
  return (header.type & VORBIS) !== 0;
}

/** SF3 counts the bounds of a compressed sample in bytes. */
function bytesOf(header: SampleHeader, sampleData: Uint8Array): Uint8Array {
  const unit = isCompressed(header) ? 1 : 2;
  return sampleData.subarray(header.start * unit, header.end * unit);
}

export function isUsable(header: SampleHeader, sampleData: Uint8Array): boolean {
  return (header.type & ROM) === 0 && header.sampleRate > 0 && bytesOf(header, sampleData).length >= 2;
}

/** The granule position of the last Ogg page, or 0 if there is none. */
function vorbisFrames(bytes: Uint8Array): number {
  let frames = 0;
  let at = 0;
  while (at + OGG_PAGE_HEADER_BYTES <= bytes.length && tagAt(bytes, at) === 'OggS') {
    frames = Math.max(frames, new ByteReader(bytes.subarray(at + 6)).i32le());
    const lacing = bytes.subarray(at + OGG_PAGE_HEADER_BYTES, at + OGG_PAGE_HEADER_BYTES + bytes[at + 26]);
    at += lacing.reduce((size, segment) => size + segment, OGG_PAGE_HEADER_BYTES + lacing.length);
  }
  return frames;
}

/** The sample as a view on `sampleData`, which must start at an even address. */
export function loadSample(header: SampleHeader, sampleData: Uint8Array): Sample {
  const { name, sampleRate, correction } = header;
  const bytes = bytesOf(header, sampleData);
  const wave: Wave = isCompressed(header)
    ? { name, sampleRate, channels: 1, frames: vorbisFrames(bytes), data: { coding: 'vorbis', bytes } }
    : { name, ...pcmWave(int16Samples(bytes), sampleRate) };
  const origin = isCompressed(header) ? 0 : header.start;
  const rootKey = header.rootKey > 127 ? UNPITCHED_ROOT_KEY : header.rootKey;
  return { wave, loopStart: header.loopStart - origin, loopEnd: header.loopEnd - origin, rootKey, correction };
}
