import { masterGain, type SampledVoice, type Wave } from '#formats';
import type { PartControls, PlayedNote, SoundingVoice } from '../engine/voice-engine.js';
import { Articulation, type ModulatorInputs, panOf, Parameter, PARAMETER_COUNT } from './articulation.js';
import type { VoiceKernel } from './voice-kernel.js';
import { needsFilter, VoiceProgrammer } from './voice-programmer.js';

/** When all are taken, the oldest voice gives way at once. */
const SLOTS = 1024;
/** A note of no length is still heard. */
const SHORTEST_NOTE_SECONDS = 0.01;
/** The default shutdown time of DLS. */
const CUT_SECONDS = 0.015;
/** A sustain this far down, in centibels, is a decay to silence. */
const SILENT_SUSTAIN = 900;

/** A sampled voice, and how one note plays it. */
export interface SampledSound {
  voice: SampledVoice;
  /** The key and velocity that the voice is given, which for a substitute are not those written. */
  key: number;
  velocity: number;
  /** A drum of the bank. */
  drum: boolean;
}

interface LoadedWave {
  handle: number;
  frames: number;
  sampleRate: number;
}

interface Workbench {
  kernel: VoiceKernel;
  programmer: VoiceProgrammer;
  /** Scratch space for one voice's parameters. */
  values: Float64Array;
}

class SamplerVoice implements SoundingVoice, ModulatorInputs {
  finished = false;
  readonly part: PartControls;
  readonly pressedKey: number;
  readonly key: number;
  readonly velocity: number;
  private readonly articulation: Articulation;
  private readonly filtered: boolean;
  private readonly playsOut: boolean;

  constructor(
    private readonly bench: Workbench,
    readonly slot: number,
    private readonly wave: LoadedWave,
    private readonly sound: SampledSound,
    private readonly note: PlayedNote,
    private readonly fixedGain: number | undefined,
  ) {
    const { programmer, values } = bench;
    this.part = note.part;
    this.pressedKey = note.key;
    this.key = sound.voice.fixedKey ?? sound.key;
    this.velocity = sound.voice.fixedVelocity ?? sound.velocity;
    this.articulation = Articulation.of(sound.voice);
    this.articulation.evaluate(this, values);
    this.filtered = this.articulation.hasLiveFilter || needsFilter(values);
    const loops = programmer.startWave(slot, sound.voice, wave.handle, wave.frames);
    // GM Lite 3.1.7.1: drums ignore the end of their note. One that would never end cannot.
    this.playsOut = sound.drum && (!loops || values[Parameter.volEnvSustain] >= SILENT_SUSTAIN);
    programmer.setEnvelopes(slot, values, this.key, sound.voice.convexModAttack ?? false);
    this.applyControls();
  }

  update(): void {
    this.articulation.evaluate(this, this.bench.values);
    this.applyControls();
  }

  release(): void {
    if (!this.playsOut)
      this.bench.kernel.releaseVoice(this.slot, this.bench.programmer.framesIn(SHORTEST_NOTE_SECONDS));
  }

  cut(): void {
    this.bench.kernel.cutVoice(this.slot, this.bench.programmer.framesIn(CUT_SECONDS));
  }

  private applyControls(): void {
    const { slot, note, part, sound } = this;
    const { programmer, values } = this.bench;
    const retuned = (sound.drum ? 0 : note.pitch - this.pressedKey) + (note.drumTuning ?? 0);
    const cents = values[Parameter.scaleTuning] * (this.key - sound.voice.rootKey) + 100 * (retuned + part.bend);
    const gain = this.fixedGain ?? (part.masterVolume === undefined ? 1 : masterGain(part.masterVolume));
    if (note.drumPan !== undefined) values[Parameter.pan] += panOf(note.drumPan) - (sound.voice.parameters.pan ?? 0);
    if (sound.voice.neverAmplifies) values[Parameter.attenuation] = Math.max(0, values[Parameter.attenuation]);
    programmer.setPitch(slot, values, this.wave.sampleRate, cents);
    programmer.setLfos(slot, values);
    programmer.setLevels(slot, values, gain);
    if (this.filtered) programmer.setFilter(slot, values);
  }
}

/** Controls are read about every 3 ms. */
function controlPeriodAt(sampleRate: number): number {
  return Math.min(128, 2 ** Math.round(Math.log2(sampleRate * 0.003)));
}

/** Plays the voices of SoundFont and DLS banks. */
export class Sampler {
  private readonly bench: Workbench;
  private readonly waves = new Map<Wave, LoadedWave>();
  private readonly freeSlots = Array.from({ length: SLOTS }, (_, index) => SLOTS - 1 - index);
  /** By slot, oldest first. */
  private readonly voices = new Map<number, SamplerVoice>();

  constructor(kernel: VoiceKernel, sampleRate: number, sends: boolean) {
    kernel.prepareVoices(SLOTS, controlPeriodAt(sampleRate));
    const programmer = new VoiceProgrammer(kernel, sampleRate, sends);
    this.bench = { kernel, programmer, values: new Float64Array(PARAMETER_COUNT) };
  }

  /** Makes `wave` playable, given its mono samples. */
  load(wave: Wave, samples: Int16Array): void {
    const handle = this.bench.kernel.loadWave(samples);
    this.waves.set(wave, { handle, frames: samples.length, sampleRate: wave.sampleRate });
  }

  /** The voice follows the master volume, unless it is given a `fixedGain`. Its wave must have been loaded. */
  start(sound: SampledSound, note: PlayedNote, fixedGain?: number): SoundingVoice {
    const wave = this.waves.get(sound.voice.wave);
    if (!wave) throw new Error('A note plays a wave that was not loaded');
    const voice = new SamplerVoice(this.bench, this.takeSlot(), wave, sound, note, fixedGain);
    this.voices.set(voice.slot, voice);
    return voice;
  }

  /** Adds to the kernel's buses. */
  render(offset: number, frames: number): void {
    const { kernel } = this.bench;
    kernel.renderVoices(offset, frames);
    for (let slot = kernel.takeEndedVoice(); slot >= 0; slot = kernel.takeEndedVoice()) this.free(slot);
  }

  private takeSlot(): number {
    if (this.freeSlots.length === 0) {
      const [oldest] = this.voices.keys();
      this.bench.kernel.dropVoice(oldest);
      this.free(oldest);
    }
    return this.freeSlots.pop()!;
  }

  private free(slot: number): void {
    this.voices.get(slot)!.finished = true;
    this.voices.delete(slot);
    this.freeSlots.push(slot);
  }
}
