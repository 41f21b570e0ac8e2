import type { AudioClip, Device, FmVoice, Instrument, Song, WavetableVoice } from '#formats';
import { followControls, ownPan } from '../chip-laws/controls.js';
import type { BankSound, Buses, ChipEngine, PlayedNote, SoundingVoice } from '../engine/voice-engine.js';
import { type FmKernel, takeSimdFmKernel } from '../fm/kernel.js';
import { FilterChannel } from './filter-channel.js';
import { Slots } from './slots.js';
import { bankVelocity, romWaveOf, romWaveSound, substituteGain } from './substitutes.js';
import { type ChipNote, type MixerSettings, VoiceMixer } from './voice-mixer.js';
import { clipSound } from './wave-note.js';

interface Hardware extends Pick<MixerSettings, 'tuning'> {
  /** The FM operators and the wavetable voices that it can sound at once. */
  operators: number;
  wavetable: number;
  /** See `Slots`. Before the MA-3, each channel has a slot of its own. */
  rotates: boolean;
}

const HARDWARE: Readonly<Record<Device, Hardware>> = {
  ma1: { operators: 8, wavetable: 0, rotates: false, tuning: 'folded' },
  ma2: { operators: 32, wavetable: 0, rotates: false, tuning: 'folded' },
  ma3: { operators: 64, wavetable: 8, rotates: true, tuning: 'stepped' },
  ma5: { operators: 64, wavetable: 32, rotates: true, tuning: 'stepped' },
  ma7: { operators: 128, wavetable: 64, rotates: true, tuning: 'folded' },
  gm: { operators: 256, wavetable: 64, rotates: false, tuning: 'exact' },
};

/** Plays the FM voices, wavetable voices and clips of one song, for one synthesizer. */
export class YamahaChip implements ChipEngine {
  private readonly settings: MixerSettings;
  private readonly mixer: VoiceMixer;
  private filtered?: FilterChannel;
  private readonly slots: Record<'fm' | 'wavetable', Slots>;
  /** The operators that an FM note takes at least. Once an MA-3 plays a voice of four, all its slots have four. */
  private slotOperators = 2;
  /** The last voice of each Handy Phone channel. */
  private readonly channelVoices = new Map<number, ChipNote>();

  constructor(
    private readonly song: Pick<Song, 'device' | 'parts'>,
    sampleRate: number,
    takeFmKernel: () => FmKernel = takeSimdFmKernel,
  ) {
    const { operators, wavetable, rotates, tuning } = HARDWARE[song.device];
    this.settings = { sampleRate, tuning, takeFmKernel };
    this.mixer = new VoiceMixer(this.settings);
    this.slots = { fm: new Slots(operators, rotates), wavetable: new Slots(wavetable, rotates) };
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
    const controls = followControls(this.song.device, note, { pan: ownPan(voice), kind: voice.kind });
    const player = voice.filter ? (this.filtered ??= new FilterChannel(this.settings)) : this.mixer;
    const started = player.start(voice, controls);
    if (!started) return undefined;
    if (this.song.parts[note.part.index].legato) {
      // The channel has a single slot, so a new note ends the release of the last.
      const last = this.channelVoices.get(note.part.index);
      if (last?.state === 'released') last.cut();
      this.channelVoices.set(note.part.index, started);
    }
    return this.slots[voice.kind].take(started, voice.kind === 'fm' ? this.operatorsTaken(voice) : 1);
  }

  startClip(clip: AudioClip, note: PlayedNote): SoundingVoice {
    const { device } = this.song;
    return this.mixer.startWave(clipSound(clip, device), followControls(device, note, { pan: clip.pan, kind: 'clip' }));
  }

  render(buses: Buses, offset: number, frames: number): void {
    this.mixer.render(buses, offset, frames);
    this.filtered?.render(buses, offset, frames);
  }

  /** Lets the next chip use this one's memory, once its synthesizer is done. Leaving it out is safe, only slower. */
  close(): void {
    this.mixer.close();
    this.filtered?.close();
  }

  private operatorsTaken({ operators: { length } }: FmVoice): number {
    if (this.song.device === 'ma3') this.slotOperators = Math.max(this.slotOperators, length);
    return Math.max(this.slotOperators, length);
  }
}
