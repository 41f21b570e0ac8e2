// The sampler as plainly as it can be put: a frame at a time, in doubles, with exact interpolation and no tables.

const RANGE_DB = 96;

class Envelope {
  constructor(delay, attack, hold, decay, sustain, release, convex = false) {
    Object.assign(this, { delay, attack, decay, sustain, release, convex });
    this.attackEnd = delay + attack;
    this.holdEnd = delay + attack + hold;
  }

  held(age) {
    if (age >= this.holdEnd) return Math.max(this.sustain, 1 - (age - this.holdEnd) / this.decay);
    if (age >= this.attackEnd) return 1;
    const risen = Math.max(0, (age - this.delay) / this.attack);
    return this.convex ? Math.max(0, 1 + (40 / RANGE_DB) * Math.log10(risen)) : risen;
  }
}

class Lfo {
  phase = 0;

  valueAfter(age, frames) {
    this.phase += Math.max(0, Math.min(frames, age + frames - this.delay)) * this.rate;
    return (2 / Math.PI) * Math.asin(Math.sin(2 * Math.PI * this.phase));
  }
}

/** The low-pass filter of the Audio EQ Cookbook, in direct form I. */
class Filter {
  inputs = [0, 0];
  outputs = [0, 0];

  tune(cyclesPerFrame, q) {
    const angle = 2 * Math.PI * cyclesPerFrame;
    const alpha = Math.sin(angle) / (2 * q);
    this.b = (1 - Math.cos(angle)) / 2 / (1 + alpha);
    this.a1 = (-2 * Math.cos(angle)) / (1 + alpha);
    this.a2 = (1 - alpha) / (1 + alpha);
  }

  process(input) {
    const { inputs, outputs } = this;
    const output = this.b * (input + 2 * inputs[0] + inputs[1]) - this.a1 * outputs[0] - this.a2 * outputs[1];
    this.inputs = [input, inputs[0]];
    this.outputs = [output, outputs[0]];
    return output;
  }
}

class Voice {
  age = 0;
  releaseAge = Infinity;
  released = undefined;
  modLfo = new Lfo();
  vibLfo = new Lfo();
  filter = new Filter();

  constructor(wave, start, end, loopStart, loopEnd, untilRelease) {
    Object.assign(this, { wave, position: start, end, loopStart, loopEnd, untilRelease, loops: loopEnd > loopStart });
  }

  wrapped(position) {
    const { loopStart, loopEnd } = this;
    return this.loops && position >= loopEnd ? loopStart + ((position - loopStart) % (loopEnd - loopStart)) : position;
  }

  sampleAt(index) {
    return index < 0 || (!this.loops && index >= this.end) ? 0 : this.wave[this.wrapped(index)] / 32768;
  }

  /** Catmull-Rom. */
  read() {
    const index = Math.floor(this.position);
    const x = this.position - index;
    const [a, b, c, d] = [-1, 0, 1, 2].map((tap) => this.sampleAt(index + tap));
    return b + 0.5 * x * (c - a + x * (2 * a - 5 * b + 4 * c - d + x * (3 * (b - c) + d - a)));
  }

  amplitudeAt(age) {
    const { volume, released } = this;
    if (released) return released.amplitude * 10 ** ((-RANGE_DB * (age - this.releaseAge)) / volume.release / 20);
    return age <= volume.holdEnd ? volume.held(age) : 10 ** ((-RANGE_DB * (1 - volume.held(age))) / 20);
  }

  modulationAt(age) {
    const { modulation, released } = this;
    return released
      ? Math.max(0, released.modulation - (age - this.releaseAge) / modulation.release)
      : modulation.held(age);
  }

  release() {
    this.released = { amplitude: this.amplitudeAt(this.age), modulation: this.modulationAt(this.age) };
    this.releaseAge = this.age;
    if (!this.untilRelease) return;
    this.position = this.wrapped(this.position);
    this.loops = false;
  }

  /** Runs end at the corners of the volume envelope, and none falls by more than 3 dB. */
  runLength(longest) {
    const { volume, age } = this;
    const limits = [longest];
    if (this.released) limits.push(volume.release / 32);
    else {
      limits.push(...[this.releaseAge, volume.delay, volume.attackEnd, volume.holdEnd].map((at) => at - age));
      if (age >= volume.holdEnd && volume.held(age) > volume.sustain) limits.push(volume.decay / 32);
    }
    return Math.max(4, 4 * Math.floor(Math.min(...limits.filter((limit) => limit > 0)) / 4));
  }

  play(buses, offset, frames, loudest) {
    const { age, pitch, cutoff } = this;
    const [modLfo, vibLfo] = [this.modLfo.valueAfter(age, frames), this.vibLfo.valueAfter(age, frames)];
    const envelope = this.modulationAt(age + frames / 2);
    const from = this.gains ?? this.levels.map((level) => level * this.amplitudeAt(age));
    const amplitude = this.amplitudeAt(age + frames);
    const gain = amplitude * 2 ** (modLfo * this.tremolo);
    const falling = this.released || age + frames > this.volume.holdEnd;
    const highest = Math.max(...this.levels) * gain;
    const unheard = (amplitude < 1e-3 && highest < 1 / 8192) || (amplitude < 1 / 64 && highest < loudest / 256);
    this.diedAway = falling && (amplitude < 1.5849e-5 || unheard);
    this.gains = this.levels.map((level) => (this.diedAway ? 0 : level * gain));
    const bend = modLfo * pitch.byModLfo + vibLfo * pitch.byVibLfo + envelope * pitch.byModEnvelope;
    const speed = Math.min(128, pitch.speed * 2 ** bend);
    if (cutoff) {
      const octaves = cutoff.octaves + modLfo * cutoff.byModLfo + envelope * cutoff.byModEnvelope;
      this.filter.tune(2 ** (Math.round(128 * Math.max(-12, Math.min(-1.152, octaves))) / 128), cutoff.q);
    }
    for (let frame = 0; frame < frames; frame++) {
      const sample = cutoff ? this.filter.process(this.read()) : this.read();
      for (let bus = 0; bus < buses.length; bus++) {
        buses[bus][offset + frame] += sample * (from[bus] + ((this.gains[bus] - from[bus]) * frame) / frames);
      }
      this.position += speed;
    }
  }

  render(buses, offset, end, loudest) {
    while (offset < end) {
      if (!this.released && this.age >= this.releaseAge) this.release();
      const frames = this.runLength(end - offset);
      if (this.age >= this.volume.delay) this.play(buses, offset, frames, loudest);
      else if (this.released) return false;
      this.age += frames;
      offset += frames;
      if (this.diedAway) return false;
      if (!this.loops && this.position >= this.end + 1) return false;
    }
    return true;
  }
}

/** A `VoiceKernel` that adds to `buses`. */
export function referenceVoices({ left, right, reverb, chorus }) {
  const waves = [];
  const voices = [];
  const ended = [];
  let period;
  return {
    prepareVoices(_slots, controlPeriod) {
      period = controlPeriod;
    },
    loadWave: (samples) => waves.push(samples) - 1,
    startVoice(slot, wave, ...points) {
      voices[slot] = new Voice(waves[wave], ...points);
    },
    setVolumeEnvelope(slot, ...stages) {
      voices[slot].volume = new Envelope(...stages);
    },
    setModEnvelope(slot, ...stages) {
      voices[slot].modulation = new Envelope(...stages);
    },
    setLfos(slot, modDelay, modRate, vibDelay, vibRate) {
      Object.assign(voices[slot].modLfo, { delay: modDelay, rate: modRate });
      Object.assign(voices[slot].vibLfo, { delay: vibDelay, rate: vibRate });
    },
    setPitch(slot, speed, byModLfo, byVibLfo, byModEnvelope) {
      voices[slot].pitch = { speed, byModLfo, byVibLfo, byModEnvelope };
    },
    setFilter(slot, octaves, q, byModLfo, byModEnvelope) {
      voices[slot].cutoff = { octaves, q, byModLfo, byModEnvelope };
    },
    setLevels(slot, ...levels) {
      Object.assign(voices[slot], { levels: levels.slice(0, 4), tremolo: levels[4] });
    },
    releaseVoice(slot, earliestAge) {
      const voice = voices[slot];
      if (voice.releaseAge === Infinity) voice.releaseAge = Math.max(voice.age, earliestAge);
    },
    cutVoice(slot, release) {
      voices[slot].release();
      voices[slot].volume.release = Math.min(voices[slot].volume.release, release);
    },
    dropVoice(slot) {
      delete voices[slot];
    },
    renderVoices(offset, frames) {
      const end = offset + frames;
      for (let frame = offset; frame < end; frame += period) {
        const loudest = Math.max(0, ...voices.flatMap((voice) => voice.gains?.slice(0, 2) ?? []));
        voices.forEach((voice, slot) => {
          if (voice.render([left, right, reverb, chorus], frame, Math.min(end, frame + period), loudest)) return;
          delete voices[slot];
          ended.push(slot);
        });
      }
    },
    takeEndedVoice: () => ended.pop() ?? -1,
  };
}
