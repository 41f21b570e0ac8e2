import type { Biquad } from '../signal/biquad.js';
import type { PcmReader } from '../signal/rate-converter.js';
import { filtered } from './filters.js';
import { Master, type MasterSettings } from './master.js';

export interface Levelling extends Pick<MasterSettings, 'rate' | 'leastFrames' | 'normalizeUnder' | 'loudness'> {
  filters?: readonly Biquad[];
}

/** Channels that are in memory, filtered and brought to a loudness. */
export async function masterSignals(signals: readonly Float32Array[], levelling: Levelling): Promise<Float32Array[]> {
  const open = (): PcmReader => {
    let done = 0;
    const read: PcmReader = (channels) => {
      channels.forEach((samples, channel) =>
        samples.fill(0).set(signals[channel].subarray(done, done + samples.length)),
      );
      done += channels[0].length;
    };
    return filtered(read, levelling.filters ?? []);
  };
  const settings = { ...levelling, channels: signals.length, frames: signals[0].length, waveformPoints: 1 };
  const master = await Master.prepare(open(), () => Promise.resolve(open()), settings);
  const mastered = signals.map(() => new Float32Array(master.frames));
  for (const { channels } of master.chunks()) {
    channels.forEach((samples, channel) => mastered[channel].set(samples, master.done - samples.length));
  }
  return mastered;
}
