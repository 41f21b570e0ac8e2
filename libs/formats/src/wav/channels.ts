import { pcmWave, type Wave } from '../song/index.js';

function monoWave(wave: Wave, sampleAt: (samples: Int16Array, first: number) => number): Wave {
  if (wave.channels === 1 || wave.data.coding !== 'pcm') return wave;
  const mono = new Int16Array(wave.frames);
  for (let frame = 0; frame < mono.length; frame++) mono[frame] = sampleAt(wave.data.samples, frame * wave.channels);
  return { name: wave.name, ...pcmWave(mono, wave.sampleRate) };
}

/** One channel of a PCM wave. A coded wave is returned as it is. */
export function waveChannel(wave: Wave, channel: number): Wave {
  return monoWave(wave, (samples, first) => samples[first + channel]);
}

/** The mean of a PCM wave's channels. A coded wave is returned as it is. */
export function mixedToMono(wave: Wave): Wave {
  return monoWave(wave, (samples, first) => {
    let sum = 0;
    for (let channel = 0; channel < wave.channels; channel++) sum += samples[first + channel];
    return Math.round(sum / wave.channels);
  });
}
