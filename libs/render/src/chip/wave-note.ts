import {
  type AudioClip,
  type ChipEnvelope,
  type Device,
  type Wave,
  WAVETABLE_RATES,
  type WavetableVoice,
} from '#formats';
import type { SoundingVoice } from '../engine/voice-engine.js';
import type { VoiceControls } from '../chip-laws/controls.js';
import { CUT_SECONDS, type EnvelopeShape, envelopeShape, totalLevel } from '../chip-laws/envelope.js';
import { LFO_RATES, tremoloDepth, vibratoDepth } from '../chip-laws/lfo.js';
import { WaveCursor, type WaveSpan } from './wave-cursor.js';
import { WaveEnvelope } from './wave-envelope.js';
import type { Mixable, WaveMixer } from './wave-mixer.js';

/** While the LFO acts, pitch and level are worked out again after this many frames. */
const LFO_FRAMES = 128;

/** A clip plays at full level from its first sample, and stops at once when its time is up. */
// prettier-ignore
const CLIP_ENVELOPE: ChipEnvelope = {
  ar: 15, dr: 0, sr: 0, rr: 14, sl: 0, tl: 0, xof: false, sus: false, eam: false, dam: 0, evb: false, dvb: 0,
};

/** A wave, and how to play it. */
export interface WaveSound {
  wave: Wave;
  span?: WaveSpan;
  /** Where a clip starts in its wave, and how it fades. */
  edits?: Pick<AudioClip, 'offsetMs' | 'fades'>;
  envelope: ChipEnvelope;
  lfo: number;
  /** Whether the part's sends apply. */
  wet: boolean;
  /** Whether straight lines join its samples, as on a chip. Their faint images are much of a low-rate wave's treble. */
  linear: boolean;
  /** The frames of the wave that pass in a second. */
  rateAt(controls: VoiceControls): number;
}

/** The rate at which a wavetable voice plays a key. */
export function wavetableRate(voice: WavetableVoice, key: number, bend: number = 0): number {
  if (voice.fixedPitch) return voice.rate * 2 ** (bend / 12);
  return Math.max(
    WAVETABLE_RATES.lowest,
    Math.min(WAVETABLE_RATES.highest, voice.rate * 2 ** ((key + bend - 60) / 12)),
  );
}

export function wavetableSound(voice: WavetableVoice, wave: Wave): WaveSound {
  const { envelope, lfo, loopStart, end } = voice;
  const span = end > 0 ? { loopStart, end } : undefined;
  return {
    wave,
    span,
    envelope,
    lfo,
    wet: true,
    linear: true,
    rateAt: ({ key, bend }) => wavetableRate(voice, key, bend),
  };
}

export function clipSound({ wave, ...edits }: AudioClip, device: Device): WaveSound {
  return {
    wave,
    edits,
    envelope: CLIP_ENVELOPE,
    lfo: 0,
    wet: false,
    linear: device !== 'gm',
    rateAt: () => wave.sampleRate,
  };
}

function triangle(cycles: number): number {
  return 2 * Math.abs(cycles - Math.round(cycles));
}

/** One sounding wavetable voice, stream or audio track. */
export class WaveNote implements SoundingVoice, Mixable {
  finished = false;
  state: 'held' | 'released' | 'cut' = 'held';
  private readonly cursor: WaveCursor;
  private readonly shape: EnvelopeShape;
  private readonly envelope: WaveEnvelope;
  /** From a 16-bit sample to full scale, at the voice's total level. */
  private readonly scale: number;
  private readonly tremolo: number;
  private vibrato = 0;
  private step = 0;
  /** For each bus, the gain that the controls ask for, and the one that the last frames ended on. */
  private targets: readonly number[] = [];
  private readonly gains: number[];
  private lfoCycles = 0;

  constructor(
    private readonly sound: WaveSound,
    private readonly sampleRate: number,
    private readonly controls: () => VoiceControls,
  ) {
    this.cursor = new WaveCursor(sound.wave, sound.span, sound.edits);
    this.shape = envelopeShape(sound.envelope, 0);
    this.envelope = new WaveEnvelope(this.shape, 1 / sampleRate);
    this.scale = totalLevel(sound.envelope.tl) / 32768;
    this.tremolo = tremoloDepth(sound.envelope);
    this.update();
    this.gains = [...this.targets];
  }

  get wet(): boolean {
    return this.targets[2] + this.targets[3] + this.gains[2] + this.gains[3] > 0;
  }

  update(): void {
    const { sound } = this;
    const controls = this.controls();
    this.step = sound.rateAt(controls) / this.sampleRate;
    this.vibrato = vibratoDepth(sound.envelope, controls.vibrato);
    this.targets = controls.gains.map((gain, bus) => (bus < 2 || sound.wet ? gain * this.scale : 0));
  }

  release(): void {
    if (this.state !== 'held') return;
    this.state = 'released';
    if (!this.shape.ignoresKeyOff) this.envelope.fallIn(this.shape.releaseSeconds);
  }

  cut(): void {
    this.state = 'cut';
    this.envelope.fallIn(CUT_SECONDS);
  }

  mixInto(mixer: WaveMixer, frames: number): void {
    const { cursor, gains, targets, vibrato, tremolo } = this;
    const most = vibrato > 0 || tremolo > 0 ? LFO_FRAMES : frames;
    for (let done = 0; done < frames; done += most) {
      const count = Math.min(most, frames - done);
      cursor.read(
        this.step * (1 + vibrato * (2 * triangle(this.lfoCycles + 0.25) - 1)),
        mixer.channels,
        count,
        this.sound.linear,
      );
      this.envelope.apply(mixer, cursor.channels, count);
      this.lfoCycles += (LFO_RATES[this.sound.lfo] * count) / this.sampleRate;
      const dip = (1 - tremolo * triangle(this.lfoCycles)) ** 2;
      for (let bus = 0; bus < gains.length; bus++) {
        const gain = targets[bus] * dip;
        if (gain + gains[bus] > 0) mixer.add(bus === 1 ? cursor.channels - 1 : 0, bus, done, count, gains[bus], gain);
        gains[bus] = gain;
      }
    }
    this.finished = cursor.ended || this.step === 0 || this.envelope.silent;
  }
}
