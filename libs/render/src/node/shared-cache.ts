import { asPcmWave, type PcmWave, type WaveCache } from '../waves/decode.js';

// The arena, in 32-bit words: the count of words in use, a hash table of where records start, and the records.
const USED = 0;
const TABLE = 1;
const TABLE_SIZE = 16381;
const RECORDS = TABLE + TABLE_SIZE;
/** A record: where the compressed bytes are in the bank, their length, rate, channels, sample count; then the samples. */
const HEADER_WORDS = 5;

/** Vorbis and MP3 banks decode to about ten times their size. Pages that are never written take no memory. */
const EXPANSION = 16;
const MAX_ARENA_BYTES = 2 ** 30;

/** Shared memory for the decoded waves of a bank file of this size. */
export function createWaveArena(fileBytes: number): SharedArrayBuffer {
  const arena = new SharedArrayBuffer(RECORDS * 4 + Math.min(MAX_ARENA_BYTES, fileBytes * EXPANSION));
  new Int32Array(arena)[USED] = RECORDS;
  return arena;
}

/**
 * One bank's decoded waves, in memory that all threads see. There are no locks, since a thread can be killed at any
 * moment: a record is written in full, and only then entered in the table.
 */
export class SharedWaveCache implements WaveCache {
  private readonly words: Int32Array;

  constructor(
    arena: SharedArrayBuffer,
    private readonly behind?: WaveCache,
  ) {
    this.words = new Int32Array(arena);
  }

  get(compressed: Uint8Array): PcmWave | undefined {
    const record = this.lookUp(compressed);
    if (record) return this.waveAt(record);
    const wave = this.behind?.get(compressed);
    return wave && this.share(compressed, wave);
  }

  set(compressed: Uint8Array, wave: PcmWave): PcmWave {
    const shared = this.share(compressed, wave);
    this.behind?.set(compressed, wave);
    return shared;
  }

  private share(compressed: Uint8Array, wave: PcmWave): PcmWave {
    const { samples } = wave.data;
    const record = this.allocate(HEADER_WORDS + Math.ceil(samples.length / 2));
    if (!record) return wave;
    this.words.set([compressed.byteOffset, compressed.length, wave.sampleRate, wave.channels, samples.length], record);
    this.waveAt(record).data.samples.set(samples);
    return this.waveAt(this.lookUp(compressed, record) || record);
  }

  /** Gives 0 when the arena is full. */
  private allocate(size: number): number {
    for (;;) {
      const used = Atomics.load(this.words, USED);
      if (used + size > this.words.length) return 0;
      if (Atomics.compareExchange(this.words, USED, used, used + size) === used) return used;
    }
  }

  /** The record that the table has for these bytes. If it has none, it takes `offered`. */
  private lookUp({ byteOffset, length }: Uint8Array, offered: number = 0): number {
    const { words } = this;
    for (let probe = 0; probe < TABLE_SIZE; probe++) {
      const record = Atomics.compareExchange(words, TABLE + ((byteOffset + probe) % TABLE_SIZE), 0, offered);
      if (record === 0) return offered;
      if (words[record] === (byteOffset | 0) && words[record + 1] === length) return record;
    }
    return 0;
  }

  private waveAt(record: number): PcmWave {
    const [sampleRate, channels, length] = this.words.subarray(record + 2, record + HEADER_WORDS);
    return asPcmWave(new Int16Array(this.words.buffer, (record + HEADER_WORDS) * 4, length), sampleRate, channels);
  }
}
