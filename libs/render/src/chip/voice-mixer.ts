import type { FmVoice, WavetableVoice } from '#formats';
import type { VoiceControls } from '../chip-laws/controls.js';
import type { Buses } from '../engine/voice-engine.js';
import type { FmNote, FmTuning } from '../fm/fm-note.js';
import { FmPool } from '../fm/fm-pool.js';
import type { FmKernel } from '../fm/kernel.js';
import { mixWaves } from './wave-mixer.js';
import { WaveNote, type WaveSound, wavetableSound } from './wave-note.js';

export type ChipNote = FmNote | WaveNote;

export interface MixerSettings {
  sampleRate: number;
  tuning: FmTuning;
  takeFmKernel: () => FmKernel;
}

/** FM notes and waves that sound together. */
export class VoiceMixer {
  private fm?: FmPool;
  private waves: WaveNote[] = [];

  constructor(private readonly settings: MixerSettings) {}

  /** Gives nothing for a voice on a ROM wave, or when every FM slot is taken. */
  start(voice: FmVoice | WavetableVoice, controls: () => VoiceControls): ChipNote | undefined {
    if (voice.kind === 'wavetable') {
      return 'wave' in voice.source ? this.startWave(wavetableSound(voice, voice.source.wave), controls) : undefined;
    }
    const { takeFmKernel, sampleRate, tuning } = this.settings;
    this.fm ??= new FmPool(takeFmKernel(), sampleRate, tuning);
    return this.fm.start(voice, controls);
  }

  startWave(sound: WaveSound, controls: () => VoiceControls): WaveNote {
    const started = new WaveNote(sound, this.settings.sampleRate, controls);
    this.waves.push(started);
    return started;
  }

  render(buses: Buses, offset: number, frames: number): void {
    this.fm?.render(buses, offset, frames);
    if (this.waves.length === 0) return;
    mixWaves(this.waves, buses, offset, frames);
    this.waves = this.waves.filter((wave) => !wave.finished);
  }

  /** Hands the FM kernel on to a later user. */
  close(): void {
    this.fm?.kernel.recycle();
    this.fm = undefined;
  }
}
