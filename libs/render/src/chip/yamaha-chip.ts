import type { AudioClip, Device, FmVoice, Instrument, Song, WavetableVoice } from '#formats';
import type { FmNote } from '../fm/fm-note.js';
import { FmPool } from '../fm/fm-pool.js';
import { takeSimdFmKernel, type FmKernel } from '../fm/kernel.js';
import type { BankSound, Buses, ChipEngine, PlayedNote, SoundingVoice } from '../engine/voice-engine.js';
import { followControls, ownPan } from '../chip-laws/controls.js';
import { bankVelocity, romWaveOf, romWaveSound, substituteGain } from './substitutes.js';
import { mixWaves } from './wave-mixer.js';
import { clipSound, WaveNote, wavetableSound } from './wave-note.js';

type ChipNote = FmNote | WaveNote;

/** The FM operators and the wavetable voices that each device can sound at once. */
const CAPACITIES: Readonly<Record<Device, { operators: number; wavetable: number }>> = {
  ma1: { operators: 8, wavetable: 0 },
  ma2: { operators: 32, wavetable: 0 },
  ma3: { operators: 64, wavetable: 8 },
  ma5: { operators: 64, wavetable: 32 },
  ma7: { operators: 128, wavetable: 64 },
  gm: { operators: 256, wavetable: 64 },
};

/**
 * Ends the oldest released notes, as the chip does when it reuses their slots: without that, a voice that never fades
 * would drone on. Held notes are left to the synthesizer's polyphony limit.
 */
class Slots {
  private notes: { note: ChipNote; size: number }[] = [];

  constructor(private readonly capacity: number) {}

  take(note: ChipNote, size: number): void {
    this.notes = this.notes.filter((other) => !other.note.finished && other.note.state !== 'cut');
    let taken = this.notes.reduce((sum, other) => sum + other.size, size);
    for (const other of this.notes) {
      if (taken <= this.capacity || other.note.state !== 'released') continue;
      other.note.cut();
      taken -= other.size;
    }
    this.notes.push({ note, size });
  }
}

/** Plays the FM voices, wavetable voices and clips of one song, for one synthesizer. */
export class YamahaChip implements ChipEngine {
  private fm?: FmPool;
  private waves: WaveNote[] = [];
  private readonly fmSlots: Slots;
  private readonly wavetableSlots: Slots;
  /** The last voice of each Handy Phone channel. */
  private readonly channelVoices = new Map<number, ChipNote>();

  constructor(
    private readonly song: Pick<Song, 'device' | 'parts'>,
    private readonly sampleRate: number,
    private readonly takeFmKernel: () => FmKernel = takeSimdFmKernel,
  ) {
    this.fmSlots = new Slots(CAPACITIES[song.device].operators);
    this.wavetableSlots = new Slots(CAPACITIES[song.device].wavetable);
  }

  plays(voice: FmVoice | WavetableVoice): boolean {
    return romWaveOf(voice) === undefined;
  }

  substitute(usual: BankSound, _instrument: Instrument, voice?: FmVoice | WavetableVoice): BankSound {
    const sound = { ...usual, velocity: bankVelocity(this.song.device, usual.velocity) };
    const rom = romWaveOf(voice);
    return rom === undefined ? sound : romWaveSound(sound, rom);
  }

  substituteGain(note: PlayedNote, voice?: FmVoice | WavetableVoice): number {
    return substituteGain(this.song.device, note, voice?.kind === 'wavetable' ? voice : undefined);
  }

  startVoice(voice: FmVoice | WavetableVoice, note: PlayedNote): SoundingVoice | undefined {
    const started = voice.kind === 'fm' ? this.startFm(voice, note) : this.startWavetable(voice, note);
    if (started && this.song.parts[note.part.index].legato) {
      // The channel has a single slot, so a new note ends the release of the last.
      const last = this.channelVoices.get(note.part.index);
      if (last?.state === 'released') last.cut();
      this.channelVoices.set(note.part.index, started);
    }
    return started;
  }

  startClip(clip: AudioClip, note: PlayedNote): SoundingVoice {
    const controls = followControls(this.song.device, note, { pan: clip.pan, boosted: true });
    const started = new WaveNote(clipSound(clip), this.sampleRate, controls);
    this.waves.push(started);
    return started;
  }

  render(buses: Buses, offset: number, frames: number): void {
    this.fm?.render(buses, offset, frames);
    if (this.waves.length === 0) return;
    mixWaves(this.waves, buses, offset, frames);
    this.waves = this.waves.filter((wave) => !wave.finished);
  }

  /** Lets the next chip use this one's memory, once its synthesizer is done. Leaving it out is safe, only slower. */
  close(): void {
    this.fm?.kernel.recycle();
    this.fm = undefined;
  }

  private startFm(voice: FmVoice, note: PlayedNote): FmNote | undefined {
    const { device } = this.song;
    this.fm ??= new FmPool(this.takeFmKernel(), this.sampleRate, device !== 'gm');
    const started = this.fm.start(voice, followControls(device, note, { pan: ownPan(voice), boosted: false }));
    if (started) this.fmSlots.take(started, voice.operators.length);
    return started;
  }

  private startWavetable(voice: WavetableVoice, note: PlayedNote): WaveNote | undefined {
    if (!('wave' in voice.source)) return undefined;
    const controls = followControls(this.song.device, note, { pan: ownPan(voice), boosted: true });
    const started = new WaveNote(wavetableSound(voice, voice.source.wave), this.sampleRate, controls);
    this.wavetableSlots.take(started, 1);
    this.waves.push(started);
    return started;
  }
}
