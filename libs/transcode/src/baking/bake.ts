import {
  Clock,
  EventKind,
  eventAt,
  type Instrument,
  keyZone,
  type SampledVoice,
  type Song,
  translateLevels,
  type WaveCoding,
  type Zone,
} from '#formats';
import type { TargetContext } from '../target.js';
import { attenuationOf } from './articulation.js';
import { bakeGroup, type KeyGroup, planZone } from './chip-zones.js';
import { bakeClips, type ClipPiece } from './clips.js';
import { amplitudeOf } from './levels.js';
import { bytesPerSample, chooseQuality, type Quality } from './quality.js';
import { recastSong, type RecastNote } from './recast.js';
import { type ChipVoice, estimateFrames } from './recording.js';
import { isRomVoice, type StandIn, standInChooser } from './stand-ins.js';
import { instrumentUses, type InstrumentUse, type SoundingNote, soundingNotes } from './usage.js';
import { WaveFitter } from './waves.js';

const KEYS = 128;
/** What a player without the bank plays for recorded drums and for clips. */
const FALLBACK_PROGRAMS = { drums: 118, clips: 121 };

export interface BakeOptions {
  /** Keep each wave within the 1 MiB that Android allows. */
  limitsWaves?: boolean;
}

export interface BakedSong {
  /** For General MIDI, without clips, and with only sampled voices of mono PCM in the instruments that it plays. */
  song: Song;
  /** How the waves are to be stored. */
  coding: WaveCoding;
}

type SampledInstrument = Omit<Instrument, 'zones'> & { zones: Zone<SampledVoice>[] };

function isChipZone(zone: Zone): zone is Zone<ChipVoice> {
  return zone.voice.kind !== 'sampled' && !isRomVoice(zone.voice);
}

function planInstrument(instrument: Instrument, use: InstrumentUse, quality: Quality): KeyGroup[] {
  return [...use.zones].flatMap(([zone, keys]) => (isChipZone(zone) ? planZone(instrument, zone, keys, quality) : []));
}

/** The instruments of the new song. Those of the source keep their indexes, whether or not they are still played. */
class Orchestration {
  readonly instruments: Instrument[];
  readonly notes = new Map<number, RecastNote[]>();
  private readonly baked: SampledInstrument[] = [];
  private readonly standIns = new Map<string, number>();
  /** The amplitude that each General MIDI note still has to get. */
  private readonly gains = new Map<RecastNote, number>();

  constructor(private readonly source: Song) {
    this.instruments = source.instruments.map((each) => ({ ...each, zones: [], zonesOnly: false }));
  }

  addBaked(instrument: SampledInstrument, index: number = this.instruments.length): number {
    this.baked.push((this.instruments[index] = instrument));
    return index;
  }

  playOwn({ row, tick, duration, instrument, key, velocity }: SoundingNote): void {
    this.play(row, { tick, duration, instrument, key, velocity });
  }

  playStandIn({ row, tick, duration, velocity }: SoundingNote, { instrument, key, gain }: StandIn): void {
    const name = JSON.stringify(instrument);
    const index = this.standIns.get(name) ?? this.instruments.push(instrument) - 1;
    this.standIns.set(name, index);
    this.gains.set(this.play(row, { tick, duration, instrument: index, key, velocity }), gain);
  }

  /** Each piece of a clip gets a key of an instrument for clips. */
  playClips(clips: ReadonlyMap<number, ClipPiece[]>): void {
    const pieces = [...clips.values()].flat();
    const places = new Map<ClipPiece, { instrument: number; key: number }>();
    for (let first = 0; first < pieces.length; first += KEYS) {
      const ofInstrument = pieces.slice(first, first + KEYS);
      const lowest = (KEYS - ofInstrument.length) >> 1;
      const zones = ofInstrument.flatMap(({ voices }, index) =>
        voices.map((voice) => keyZone({ ...voice, rootKey: lowest + index }, lowest + index, lowest + index)),
      );
      const instrument = this.addBaked({
        name: 'Clips',
        role: 'melodic',
        program: FALLBACK_PROGRAMS.clips,
        zones,
        zonesOnly: true,
      });
      ofInstrument.forEach((piece, index) => places.set(piece, { instrument, key: lowest + index }));
    }
    const { events, timing } = this.source;
    const clock = new Clock(timing);
    for (let row = 0; row < events.length; row++) {
      if (events.kind[row] !== EventKind.Clip) continue;
      const clip = eventAt(events, row);
      const tickAfter = (ms: number): number =>
        Math.min(clip.tick + clip.duration, clock.tickAt(clock.msAt(clip.tick) + ms));
      this.notes.set(row, []);
      for (const piece of clips.get(clip.data1) ?? []) {
        const [tick, place] = [Math.round(tickAfter(piece.startMs)), places.get(piece)];
        const duration = Math.ceil(tickAfter(piece.endMs)) - tick;
        if (place && duration > 0) this.play(row, { ...place, tick, duration, velocity: clip.data2 });
      }
    }
  }

  /**
   * Neither a DLS wave nor a velocity can be raised above full scale, so everything is lowered until the loudest sound
   * is there. That keeps the balance.
   */
  fitLevels(): void {
    const voices = this.baked.flatMap(({ zones }) => zones.map((zone) => zone.voice));
    const gains = [
      ...voices.map(({ parameters }) => amplitudeOf(-(parameters.attenuation ?? 0) / 10)),
      ...this.gains.values(),
    ];
    const scale = 1 / gains.reduce((highest, gain) => Math.max(highest, gain), 1);
    for (const voice of voices) {
      voice.parameters = {
        ...voice.parameters,
        attenuation: Math.max(0, (voice.parameters.attenuation ?? 0) + attenuationOf(scale)),
      };
    }
    for (const [note, gain] of this.gains)
      note.velocity = Math.max(1, Math.round(note.velocity * Math.sqrt(gain * scale)));
  }

  private play(row: number, note: RecastNote): RecastNote {
    this.notes.set(row, [...(this.notes.get(row) ?? []), note]);
    return note;
  }
}

/** A chip's drums become a melodic instrument with a sound on each key, which plays on any channel of any player. */
function identityOf({ name, role, program, zones }: Instrument): Omit<Instrument, 'zones'> {
  const isChipKit = role === 'drums' && zones.some(isChipZone);
  if (!isChipKit) return { name, role, program, zonesOnly: true };
  return { name: name ?? 'Drums', role: 'melodic', program: FALLBACK_PROGRAMS.drums, zonesOnly: true };
}

/** Turns the song's own sounds into sampled instruments that any DLS synthesizer can play, at the same levels. */
export async function bakeSong(source: Song, context: TargetContext, options: BakeOptions = {}): Promise<BakedSong> {
  const { losses, economy } = context;
  const { limitsWaves = false } = options;
  const song = translateLevels(source, 'gm', losses);
  const orchestration = new Orchestration(song);
  const standInFor = standInChooser(source);
  const own: SoundingNote[] = [];
  let builtIn = 0;
  for (const note of soundingNotes(song)) {
    const standIn = standInFor(note);
    if (standIn) orchestration.playStandIn(note, standIn);
    if (standIn && source.device !== 'gm') builtIn++;
    if (standIn && note.zones.every(({ voice }) => isRomVoice(voice))) continue;
    orchestration.playOwn(note);
    own.push(note);
  }
  losses.add('built-in-sounds', "Notes of the chip's built-in sounds play as General MIDI", builtIn);

  const uses = [...instrumentUses(song, own)].map(([index, use]) => ({
    index,
    use,
    instrument: song.instruments[index],
  }));
  const quality = chooseQuality(
    economy.samples,
    (candidate) =>
      uses
        .flatMap(({ instrument, use }) => planInstrument(instrument, use, candidate))
        .reduce((sum, { sound }) => sum + ('plan' in sound ? estimateFrames(sound, candidate) : 0), 0) *
      bytesPerSample(candidate),
  );
  const fitter = new WaveFitter(quality, limitsWaves, losses);
  for (const { index, use, instrument } of uses) {
    const groups = planInstrument(instrument, use, quality);
    const zones = groups.flatMap((group) => bakeGroup(group, instrument, use, { device: source.device, quality }));
    for (const { voice, ...ranges } of use.zones.keys()) if (voice.kind === 'sampled') zones.push({ ...ranges, voice });
    for (const zone of zones) zone.voice = await fitter.fit(zone.voice);
    orchestration.addBaked({ ...identityOf(instrument), zones }, index);
    losses.add(
      'voices-sampled',
      "The chip's voices were recorded as DLS instruments",
      new Set(groups.map(({ zone }) => zone)).size,
    );
  }
  orchestration.playClips(await bakeClips(song, quality, limitsWaves, losses));
  orchestration.fitLevels();
  return { song: recastSong(song, orchestration.instruments, orchestration.notes), coding: quality.coding };
}
