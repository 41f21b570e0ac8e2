import type { Wave } from '../../song/index.js';
import { encodeYamahaAdpcm } from '../../wav/yamaha-adpcm.js';

export interface StoredWave {
  coding: 'signed' | 'adpcm';
  data: Uint8Array;
}

function samplesOf({ data }: Wave): Int16Array {
  return data.coding === 'pcm' ? data.samples : new Int16Array(0);
}

const isEightBit = (samples: Int16Array): boolean => samples.every((sample) => (sample & 0xff) === 0);

/** Samples that have only eight bits stay as they are, where that is allowed. All others become ADPCM. */
export function storeWave(wave: Wave, allowsEightBit: boolean): StoredWave {
  const samples = samplesOf(wave);
  if (allowsEightBit && isEightBit(samples))
    return { coding: 'signed', data: Uint8Array.from(samples, (sample) => sample >> 8) };
  return { coding: 'adpcm', data: encodeYamahaAdpcm(samples, wave.channels) };
}

/** The bytes that a wavetable voice's wave takes in a file and in the chip's memory. */
export function smafWaveBytes(wave: Wave): number {
  const samples = samplesOf(wave);
  return isEightBit(samples) ? samples.length : Math.ceil(samples.length / 2);
}

/** Whether a wave can be stored as it is: decoded, and with no more channels than given. */
export function isStorable(wave: Wave, channels: number): boolean {
  return wave.data.coding === 'pcm' && wave.channels <= channels && wave.sampleRate >= 1 && wave.sampleRate <= 0xffff;
}
