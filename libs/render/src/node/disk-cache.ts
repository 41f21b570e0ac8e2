import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { isAbsolute, join } from 'node:path';
import { asPcmWave, type PcmWave, type WaveCache } from '../waves/decode.js';

/** Raise it when decoding changes, so that a cached wave always equals a fresh one. */
const VERSION = 1;
/** A file is three 32-bit words, then the samples: the CRC-32 of all that follows, the sample rate, the channels. */
const HEADER_WORDS = 3;
const HEADER_BYTES = HEADER_WORDS * 4;

// These two take 10 ms to import, and a bank of plain samples needs neither.
const crypto = (): typeof import('node:crypto') => process.getBuiltinModule('node:crypto');
const crc32 = (bytes: Uint8Array): number => process.getBuiltinModule('node:zlib').crc32(bytes);

/** `CARILLON_CACHE_DIR`, or `carillon` in the user's cache folder; undefined for a user with no home. */
export function defaultCacheFolder(): string | undefined {
  const { CARILLON_CACHE_DIR, XDG_CACHE_HOME } = process.env;
  if (CARILLON_CACHE_DIR) return CARILLON_CACHE_DIR;
  if (XDG_CACHE_HOME && isAbsolute(XDG_CACHE_HOME)) return join(XDG_CACHE_HOME, 'carillon');
  try {
    const home = homedir();
    return isAbsolute(home) ? join(home, '.cache', 'carillon') : undefined;
  } catch {
    return undefined;
  }
}

/**
 * Decoded waves as files, each named by the hash of its compressed bytes. It only saves time: a file that is missing or
 * damaged, or a folder that cannot be written, means that the wave is decoded again.
 */
export class DiskWaveCache implements WaveCache {
  private readonly folder: string;
  private writable = true;

  constructor(cacheFolder: string) {
    this.folder = join(cacheFolder, `waves-${VERSION}`);
  }

  get(compressed: Uint8Array): PcmWave | undefined {
    try {
      const file = readFileSync(this.pathOf(compressed));
      const [checksum, sampleRate, channels] = new Uint32Array(file.buffer, file.byteOffset, HEADER_WORDS);
      if (checksum !== crc32(file.subarray(4))) return undefined;
      const samples = new Int16Array(file.buffer, file.byteOffset + HEADER_BYTES, (file.length - HEADER_BYTES) / 2);
      return samples.length > 0 ? asPcmWave(samples, sampleRate, channels) : undefined;
    } catch {
      return undefined;
    }
  }

  set(compressed: Uint8Array, wave: PcmWave): PcmWave {
    if (!this.writable) return wave;
    const file = new Uint8Array(HEADER_BYTES + wave.data.samples.byteLength);
    const header = new Uint32Array(file.buffer, 0, HEADER_WORDS);
    header.set([0, wave.sampleRate, wave.channels]);
    new Int16Array(file.buffer, HEADER_BYTES).set(wave.data.samples);
    header[0] = crc32(file.subarray(4));
    try {
      this.writeAtomically(this.pathOf(compressed), file);
    } catch {
      this.writable = false;
    }
    return wave;
  }

  private pathOf(compressed: Uint8Array): string {
    return join(this.folder, `${crypto().createHash('sha256').update(compressed).digest('hex')}.pcm`);
  }

  private writeAtomically(path: string, bytes: Uint8Array): void {
    mkdirSync(this.folder, { recursive: true, mode: 0o700 });
    const temporary = `${path}.${crypto().randomUUID()}.tmp`;
    try {
      writeFileSync(temporary, bytes, { flag: 'wx' });
      renameSync(temporary, path);
    } catch (error) {
      rmSync(temporary, { force: true });
      throw error;
    }
  }
}
