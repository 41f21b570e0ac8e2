import type { ChipFilter, FmVoice, WavetableVoice } from '#formats';
import type { VoiceControls } from '../chip-laws/controls.js';
import { cutoffFrequency, cutoffSettingAt, FILTER_POLARITY, filterQ } from '../chip-laws/filter.js';
import { BLOCK_FRAMES, type Buses } from '../engine/voice-engine.js';
import { type ChipNote, type MixerSettings, VoiceMixer } from './voice-mixer.js';

/** The cutoff is worked out again after this many frames. */
const STEP_FRAMES = 32;
/** Of the sample rate. */
const HIGHEST_CUTOFF = 0.445;
/** -100 dB. */
const RUNG_OUT = 1e-5;
const BUSES = ['left', 'right', 'reverb', 'chorus'] as const;

/** The note that the filter follows. */
interface Lead {
  filter: ChipFilter;
  note: ChipNote;
  controls: () => VoiceControls;
  seconds: number;
  gate: number;
}

/** The MA-5's one filter, and the notes that pass through it. The newest sets it, and starts its envelope again. */
export class FilterChannel {
  private readonly mixer: VoiceMixer;
  private readonly input: Buses = {
    left: new Float32Array(BLOCK_FRAMES),
    right: new Float32Array(BLOCK_FRAMES),
    reverb: new Float32Array(BLOCK_FRAMES),
    chorus: new Float32Array(BLOCK_FRAMES),
  };
  /** Two integrators for each bus. Unlike a biquad's state, they stay sound while the cutoff sweeps. */
  private readonly state = new Float64Array(2 * BUSES.length);
  private notes: ChipNote[] = [];
  private lead?: Lead;

  constructor(private readonly settings: MixerSettings) {
    this.mixer = new VoiceMixer(settings);
  }

  start(voice: FmVoice | WavetableVoice, controls: () => VoiceControls): ChipNote | undefined {
    const { filter } = voice;
    const note = filter && this.mixer.start(voice, controls);
    if (!note) return undefined;
    this.notes.push(note);
    this.lead = { filter, note, controls, seconds: 0, gate: Infinity };
    return note;
  }

  render(buses: Buses, offset: number, frames: number): void {
    const { lead, input } = this;
    if (!lead) return;
    const { sampleRate } = this.settings;
    for (const bus of BUSES) input[bus].fill(0, offset, offset + frames);
    this.mixer.render(input, offset, frames);
    if (lead.note.state !== 'held') lead.gate = Math.min(lead.gate, lead.seconds);
    const { key, bend, gains } = lead.controls();
    const damping = 1 / filterQ(lead.filter);
    const heard = gains[2] + gains[3] > 0 ? BUSES.length : 2;
    for (let from = offset; from < offset + frames; from += STEP_FRAMES) {
      const to = Math.min(offset + frames, from + STEP_FRAMES);
      const hertz = cutoffFrequency(lead.filter, cutoffSettingAt(lead.filter, lead.seconds, lead.gate), key + bend);
      const gain = Math.tan(Math.PI * Math.min(HIGHEST_CUTOFF, hertz / sampleRate));
      for (let bus = 0; bus < heard; bus++) this.lowPass(bus, buses[BUSES[bus]], from, to, gain, damping);
      lead.seconds += (to - from) / sampleRate;
    }
    this.state.fill(0, 2 * heard);
    this.notes = this.notes.filter((note) => !note.finished);
    if (this.notes.length === 0 && this.state.every((value) => Math.abs(value) < RUNG_OUT)) this.lead = undefined;
  }

  close(): void {
    this.mixer.close();
  }

  private lowPass(bus: number, output: Float32Array, from: number, to: number, gain: number, damping: number): void {
    const { state } = this;
    const input = this.input[BUSES[bus]];
    const scale = 1 / (1 + gain * (gain + damping));
    let first = state[2 * bus];
    let second = state[2 * bus + 1];
    for (let frame = from; frame < to; frame++) {
      const band = scale * (first + gain * (input[frame] - second));
      const low = second + gain * band;
      first = 2 * band - first;
      second = 2 * low - second;
      output[frame] += FILTER_POLARITY * low;
    }
    state[2 * bus] = first;
    state[2 * bus + 1] = second;
  }
}
