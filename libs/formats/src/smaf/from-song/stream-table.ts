import type { Wave } from '../../song/index.js';
import { STREAM_CODINGS } from '../coding/samples.js';
import { MAX_STREAMS } from '../conventions.js';
import { numberedId, type SmafGroup, type SmafStreamWave } from '../document.js';
import { isStorable, storeWave } from './waves.js';

const MAX_EIGHT_BIT_RATE = 12000;

/** Numbers the waves of a song's clips from 1, in the order of their first use. */
export class WaveNumbers {
  readonly numbers = new Map<Wave, number>();

  constructor(private readonly channels: number) {}

  /** Nothing for a wave that cannot be stored, or for one more than the chip loads. */
  numberOf(wave: Wave): number | undefined {
    const hasRoom = this.numbers.size < MAX_STREAMS && isStorable(wave, this.channels);
    if (!this.numbers.has(wave) && hasRoom) this.numbers.set(wave, this.numbers.size + 1);
    return this.numbers.get(wave);
  }
}

export function streamGroup({ numbers }: WaveNumbers): SmafGroup {
  const chunks = [...numbers].map(([wave, number]): SmafStreamWave => {
    const { sampleRate, channels } = wave;
    const { coding, data } = storeWave(wave, channels === 1 && sampleRate <= MAX_EIGHT_BIT_RATE);
    const type = {
      stereo: channels === 2,
      format: STREAM_CODINGS.indexOf(coding),
      baseBit: coding === 'adpcm' ? 0 : 1,
    };
    return { kind: 'streamWave', id: numberedId('Mwa', number), ...type, sampleRate: Math.round(sampleRate), data };
  });
  return { kind: 'group', id: 'Mtsp', chunks };
}
