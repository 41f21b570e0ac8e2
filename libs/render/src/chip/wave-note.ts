import type { ChipEnvelope, Wave, WavetableVoice } from '#formats';
import { SILENT_LEVEL } from '../fm/layout.js';
import { BLOCK_FRAMES, type Buses, type SoundingVoice } from '../synth/voice-engine.js';
import type { VoiceControls } from './controls.js';
import { attackStep, CUT_SECONDS, type EnvelopeShape, envelopeShape, fallFactor, totalLevel } from './envelope.js';
import { LFO_RATES, tremoloDepth, vibratoDepth } from './lfo.js';
import { WaveCursor, type WaveSpan } from './wave-cursor.js';

const LOWEST_RATE = 1500;
const HIGHEST_RATE = 48000;

/** While the LFO acts, pitch and level are worked out again after this many frames. */
const LFO_FRAMES = 64;

/** A clip plays at full level from its first sample, and stops at once when its time is up. */
// prettier-ignore
const CLIP_ENVELOPE: ChipEnvelope = {
  ar: 15, dr: 0, sr: 0, rr: 14, sl: 0, tl: 0, xof: false, sus: false, eam: false, dam: 0, evb: false, dvb: 0,
};

const scratch = [new Float32Array(BLOCK_FRAMES), new Float32Array(BLOCK_FRAMES)];

/** A wave, and how to play it. */
export interface WaveSound {
  wave: Wave;
  span?: WaveSpan;
  envelope: ChipEnvelope;
  lfo: number;
  /** Whether the part's sends apply. */
  wet: boolean;
  /** The frames of the wave that pass in a second. */
  rateAt(controls: VoiceControls): number;
}

/** The rate at which a wavetable voice plays a key. */
export function wavetableRate(voice: WavetableVoice, key: number, bend: number = 0): number {
  if (voice.fixedPitch) return voice.rate * 2 ** (bend / 12);
  return Math.max(LOWEST_RATE, Math.min(HIGHEST_RATE, voice.rate * 2 ** ((key + bend - 60) / 12)));
}

export function wavetableSound(voice: WavetableVoice, wave: Wave): WaveSound {
  const { envelope, lfo, loopStart, end } = voice;
  const span = end > 0 ? { loopStart, end } : undefined;
  return { wave, span, envelope, lfo, wet: true, rateAt: ({ key, bend }) => wavetableRate(voice, key, bend) };
}

export function clipSound(wave: Wave): WaveSound {
  return { wave, envelope: CLIP_ENVELOPE, lfo: 0, wet: false, rateAt: () => wave.sampleRate };
}

function triangle(cycles: number): number {
  return 2 * Math.abs(cycles - Math.round(cycles));
}

/** One sounding wavetable voice, stream or audio track. */
export class WaveNote implements SoundingVoice {
  finished = false;
  state: 'held' | 'released' | 'cut' = 'held';
  private readonly cursor: WaveCursor;
  private readonly shape: EnvelopeShape;
  private current: VoiceControls;
  /** The bus gains that the last frames ended on. */
  private gains: readonly number[];
  private level = 0;
  private attack: number;
  private decay: number;
  private sustainLevel: number;
  private readonly sustain: number;
  private lfoCycles = 0;

  constructor(
    private readonly sound: WaveSound,
    private readonly sampleRate: number,
    private readonly controls: () => VoiceControls,
  ) {
    this.cursor = new WaveCursor(sound.wave, sound.span);
    this.shape = envelopeShape(sound.envelope, 0);
    this.current = controls();
    this.gains = this.busGains();
    this.attack = attackStep(this.shape.attackSeconds, 1 / sampleRate);
    this.decay = fallFactor(this.shape.decaySeconds, 1 / sampleRate);
    this.sustain = fallFactor(this.shape.sustainSeconds, 1 / sampleRate);
    this.sustainLevel = this.shape.sustainLevel;
  }

  update(): void {
    this.current = this.controls();
  }

  release(): void {
    if (this.state !== 'held') return;
    this.state = 'released';
    if (!this.shape.ignoresKeyOff) this.fallIn(this.shape.releaseSeconds);
  }

  cut(): void {
    this.state = 'cut';
    this.fallIn(CUT_SECONDS);
  }

  /** Adds the next frames to the buses. */
  render(buses: Buses, offset: number, frames: number): void {
    const { envelope } = this.sound;
    const vibrato = vibratoDepth(envelope, this.current.vibrato);
    const step = this.sound.rateAt(this.current) / this.sampleRate;
    const most = vibrato > 0 || envelope.eam ? LFO_FRAMES : frames;
    for (let done = 0; done < frames; done += most) {
      const count = Math.min(most, frames - done);
      const [left, right] = scratch.map((samples) => samples.subarray(0, count));
      this.cursor.read(step * (1 + vibrato * (2 * triangle(this.lfoCycles + 0.25) - 1)), left, right);
      this.lfoCycles += (LFO_RATES[this.sound.lfo] * count) / this.sampleRate;
      this.applyEnvelope(left, right);
      this.mix(buses, offset + done, left, this.cursor.stereo ? right : left);
    }
    this.finished = this.cursor.ended || step === 0 || (this.attack === 0 && this.level < SILENT_LEVEL);
  }

  private fallIn(seconds: number): void {
    this.attack = 0;
    this.decay = fallFactor(seconds, 1 / this.sampleRate);
    this.sustainLevel = 0;
  }

  private busGains(): number[] {
    const { envelope, wet } = this.sound;
    const dip = 1 - tremoloDepth(envelope) * triangle(this.lfoCycles);
    const scale = (totalLevel(envelope.tl) * dip * dip) / 32768;
    return this.current.gains.map((gain, bus) => (bus < 2 || wet ? gain * scale : 0));
  }

  private applyEnvelope(left: Float32Array, right: Float32Array): void {
    const { decay, sustain, sustainLevel } = this;
    const { stereo } = this.cursor;
    let { level, attack } = this;
    for (let frame = 0; frame < left.length; frame++) {
      if (attack > 0) {
        level = Math.min(1, level + attack);
        if (level === 1) attack = 0;
      } else {
        level = level > sustainLevel ? Math.max(sustainLevel, level * decay) : level * sustain;
      }
      left[frame] *= level;
      if (stereo) right[frame] *= level;
    }
    [this.level, this.attack] = [level, attack];
  }

  private mix(buses: Buses, offset: number, left: Float32Array, right: Float32Array): void {
    const [from, to] = [this.gains, this.busGains()];
    addGliding(buses.left, offset, left, from[0], to[0]);
    addGliding(buses.right, offset, right, from[1], to[1]);
    addGliding(buses.reverb, offset, left, from[2], to[2]);
    addGliding(buses.chorus, offset, left, from[3], to[3]);
    this.gains = to;
  }
}

/** A change of gain takes up to this many frames: soon, but without a click. */
const GLIDE_FRAMES = 64;

function addGliding(bus: Float32Array, offset: number, samples: Float32Array, from: number, to: number): void {
  if (from === 0 && to === 0) return;
  const gliding = from === to ? 0 : Math.min(GLIDE_FRAMES, samples.length);
  let frame = 0;
  for (; frame < gliding; frame++) bus[offset + frame] += samples[frame] * (from + ((to - from) * frame) / gliding);
  for (; frame < samples.length; frame++) bus[offset + frame] += samples[frame] * to;
}
