import {
  type AudioClip,
  DEFAULT_LIMITS,
  EventKind,
  instrumentsByRow,
  LEVEL_LAWS,
  masterGain,
  type Song,
  UnpackBudget,
  type Wave,
} from '#formats';
import { openRecording } from '../decoders/recording-reader.js';
import type { Sampler } from '../sampler/sampler.js';
import type { ActiveNote } from '../sequencer/note.js';
import type { NoteSound } from '../sequencer/performer.js';
import type { Timeline } from '../sequencer/timeline.js';
import { decodeWave, monoSamples, type PcmWave } from '../waves/decode.js';
import type { Substitution, SynthesizerOptions } from '../engine/options.js';
import { type SampledLayer, type Selection, SoundSelector } from './sound-selector.js';

interface SelectedSound extends NoteSound {
  selection: Selection;
}

/** Connects a song's notes and clips to the engines that play them. */
export class Orchestra {
  private readonly selector: SoundSelector;
  private readonly heard: boolean[];
  private readonly noteSounds = new Map<number, SelectedSound>();
  private readonly clipSounds = new Map<number, NoteSound>();
  /** What the song's own compressed waves may decode to, all together. */
  private readonly budget = new UnpackBudget(DEFAULT_LIMITS);

  constructor(
    private readonly song: Song,
    private readonly options: SynthesizerOptions,
    private readonly sampler: Sampler,
  ) {
    const { bank, chip, mute = [], solo = [] } = options;
    this.selector = new SoundSelector(song, bank, chip);
    this.heard = song.parts.map((_, part) => !mute.includes(part) && (solo.length === 0 || solo.includes(part)));
  }

  /** Decodes and loads the waves of the notes that will be heard, and no others. Gives the substitutions among them. */
  async prepare(timeline: Timeline): Promise<Substitution[]> {
    const { waves, clips, substitutions } = this.survey(timeline);
    for (const [wave, fromBank] of waves) {
      this.sampler.load(
        wave,
        monoSamples(await (fromBank ? decodeWave(wave, this.options.bank) : this.decodeOwn(wave))),
      );
    }
    for (const index of this.options.chip ? clips : []) {
      const clip = this.song.clips[index];
      const wave = await (clip.wave.data.coding === 'recording' ? openRecording(clip.wave) : this.decodeOwn(clip.wave));
      this.clipSounds.set(index, this.clipSound({ ...clip, wave }));
    }
    return substitutions;
  }

  /** The sound of the note or clip in a row; undefined where it is silent. */
  soundOf(row: number, instrument: number): NoteSound | undefined {
    const { events } = this.song;
    if (!this.heard[events.part[row]]) return undefined;
    if (events.kind[row] === EventKind.Clip) return this.clipSounds.get(events.data1[row]);
    const sound = this.noteSound(row, instrument);
    return sound.selection.sampled.length + sound.selection.chip.length > 0 ? sound : undefined;
  }

  private survey(timeline: Timeline): { waves: Map<Wave, boolean>; clips: Set<number>; substitutions: Substitution[] } {
    const { events } = this.song;
    const instruments = instrumentsByRow(this.song);
    const waves = new Map<Wave, boolean>();
    const clips = new Set<number>();
    const substitutions = new Map<string, Substitution>();
    for (let row = 0; row < events.length; row++) {
      const kind = events.kind[row];
      const part = events.part[row];
      if ((kind !== EventKind.Note && kind !== EventKind.Clip) || !this.heard[part] || !timeline.everPlays(row))
        continue;
      if (kind === EventKind.Clip) {
        clips.add(events.data1[row]);
        continue;
      }
      const instrument = instruments[row];
      const { sampled, substituted: reason } = this.noteSound(row, instrument).selection;
      for (const { voice, fromBank } of sampled) waves.set(voice.wave, fromBank);
      if (!reason) continue;
      const name = `${part} ${instrument} ${reason}`;
      substitutions.set(name, { part, instrument, reason, notes: (substitutions.get(name)?.notes ?? 0) + 1 });
    }
    return { waves, clips, substitutions: [...substitutions.values()] };
  }

  private async decodeOwn(wave: Wave): Promise<PcmWave> {
    const decoded = await decodeWave(wave);
    if (decoded !== wave) this.budget.spend(decoded.data.samples.byteLength);
    return decoded;
  }

  private noteSound(row: number, instrument: number): SelectedSound {
    const key = this.song.events.data1[row];
    const velocity = this.song.events.data2[row];
    const id = (instrument * 256 + key) * 256 + velocity;
    let sound = this.noteSounds.get(id);
    if (!sound) {
      const selection = this.selector.select(this.song.instruments[instrument], key, velocity);
      sound = { selection, groups: selection.groups, start: (note) => this.startVoices(selection, note) };
      this.noteSounds.set(id, sound);
    }
    return sound;
  }

  private clipSound(clip: AudioClip): NoteSound {
    const start = (note: ActiveNote): void => {
      const voice = this.options.chip?.startClip(clip, note);
      if (voice) note.voices.push(voice);
    };
    return { groups: [], start };
  }

  private startVoices({ sampled, chip }: Selection, note: ActiveNote): void {
    for (const layer of sampled) note.voices.push(this.sampler.start(layer, note, this.fixedGainOf(layer, note)));
    for (const chipVoice of chip) {
      const voice = this.options.chip?.startVoice(chipVoice, note);
      if (voice) note.voices.push(voice);
    }
  }

  /** On a chip, a note keeps the master volume that it started with. */
  private fixedGainOf(layer: SampledLayer, note: ActiveNote): number | undefined {
    const law = LEVEL_LAWS[this.song.device];
    if (law.masterReachesHeldNotes) return undefined;
    const { chip } = this.options;
    if (chip && layer.fromBank) return chip.substituteGain(note, layer.replaces);
    return masterGain(note.part.masterVolume ?? law.defaultMasterVolume);
  }
}
