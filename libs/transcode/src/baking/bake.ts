import {
  EventKind,
  eventsOf,
  eventTableOf,
  groupBy,
  type Instrument,
  MidiController,
  type Song,
  type SoundBank,
  translateLevels,
  type WaveCoding,
  withClipsAtFullVolume,
  withoutLegato,
  withPitchBends,
  type Zone,
} from '#formats';
import { withChipStandIns } from '#render';
import type { TargetContext } from '../target.js';
import { allocate } from './allocation.js';
import { withoutAttenuation } from './balance.js';
import { Casting, type SampledInstrument } from './casting.js';
import { bakeGroup, claimOf, type KeyGroup } from './chip-zones.js';
import { bakeClips } from './clips.js';
import { withBankSounds } from './general-midi/embed.js';
import type { BakingLosses } from '../reports/baking-codes.js';
import { mostFrames, type Player, type Quality, qualityOf } from './quality.js';
import type { ChipVoice } from './voice-periods.js';
import { isRomVoice, standInChooser } from './stand-ins.js';
import { withTwinLoops } from './twin-loops.js';
import { instrumentUses, type InstrumentUse, type SoundingNote, soundingNotes } from './usage.js';
import { WaveFitter } from './waves.js';

/** What a player without the bank plays for recorded drums. */
const SYNTH_DRUM = 118;

export interface BakedSong {
  /** For General MIDI, without clips, and with only sampled voices of mono PCM in the instruments that it plays. */
  song: Song;
  /** How the waves are to be stored. */
  coding: WaveCoding;
}

function isChipZone(zone: Zone): zone is Zone<ChipVoice> {
  return zone.voice.kind !== 'sampled' && !isRomVoice(zone.voice);
}

/** The keys that share each recording, for every chip voice that sounds. */
function planZones(uses: Iterable<InstrumentUse>, quality: Quality): Map<InstrumentUse, KeyGroup[]> {
  const zones = [...uses].flatMap((use) =>
    [...use.zones].flatMap(([zone, keys]) => (isChipZone(zone) ? [{ use, zone, keys }] : [])),
  );
  const waveOf = ({ voice }: Zone<ChipVoice>): unknown =>
    voice.kind === 'wavetable' && 'wave' in voice.source ? voice.source.wave : voice;
  const sharers = groupBy(zones, ({ zone }) => waveOf(zone));
  const claims = zones.map(({ use, zone, keys }) =>
    claimOf(use.instrument, zone, keys, sharers.get(waveOf(zone))?.length ?? 1, quality),
  );
  const plans = new Map<InstrumentUse, KeyGroup[]>();
  allocate(claims, quality.bankBytes).forEach((groups, index) => {
    plans.set(zones[index].use, [...(plans.get(zones[index].use) ?? []), ...groups]);
  });
  return plans;
}

/** A chip's drums become a melodic instrument with a sound on each key, which plays on any channel of any player. */
function identityOf({ name, role, program, zones }: Instrument): Omit<SampledInstrument, 'zones'> {
  if (role !== 'drums' || !zones.some(isChipZone)) return { name, role, program, zonesOnly: true };
  return { name: name ?? 'Drums', role: 'melodic', program: SYNTH_DRUM, zonesOnly: true };
}

/** Casts each note as General MIDI, as the file's own, or as both. Gives those that need the file's own sounds. */
function castNotes(source: Song, levelled: Song, casting: Casting, losses: BakingLosses): SoundingNote[] {
  const standInFor = standInChooser(source);
  const own: SoundingNote[] = [];
  let builtIn = 0;
  for (const note of soundingNotes(levelled)) {
    const standIn = standInFor(note);
    if (standIn) casting.playStandIn(note, standIn);
    if (standIn && source.device !== 'gm') builtIn++;
    if (standIn && note.zones.every(({ voice }) => isRomVoice(voice))) continue;
    casting.playOwn(note);
    own.push(note);
  }
  losses.add('built-in-sounds', "Notes of the chip's built-in sounds play as General MIDI", builtIn);
  return own;
}

function countBuiltIn(song: Song): number {
  return soundingNotes(song).filter(standInChooser(song)).length;
}

/** A chip stops dead at the end of a song, and voices that never fade rely on that. */
function silencedAtEnd(song: Song): Song {
  const stop = {
    tick: song.endTick,
    kind: EventKind.Control,
    data1: MidiController.AllSoundOff,
    data2: 0,
    duration: 0,
  };
  return {
    ...song,
    events: eventTableOf([...eventsOf(song.events), ...song.parts.map((_, part) => ({ ...stop, part }))]),
  };
}

/**
 * Turns the song's own sounds into sampled instruments that any DLS synthesizer can play, at the same levels.
 * With a `bank`, its General MIDI sounds too.
 */
export async function bakeSong(
  input: Song,
  { losses, economy }: TargetContext,
  player: Player,
  bank?: SoundBank,
): Promise<BakedSong> {
  const source = withClipsAtFullVolume(withChipStandIns(input));
  // A wide glide may strike a new key, which then needs a sound too.
  const song = withPitchBends(withoutLegato(translateLevels(source, 'gm', losses), losses), losses);
  const casting = new Casting(song);
  losses.add(
    'built-in-sounds',
    "Notes of the chip's built-in sounds play our own stand-ins",
    countBuiltIn(input) - countBuiltIn(source),
  );
  const uses = instrumentUses({ ...song, parts: source.parts }, castNotes(source, song, casting, losses));
  const quality = qualityOf(economy.samples, player);
  const plans = planZones(uses.values(), quality);
  const fitter = new WaveFitter(quality, losses);
  for (const [index, use] of uses) {
    const groups = plans.get(use) ?? [];
    const zones = groups.flatMap((group) => bakeGroup(group, use, source.device));
    for (const { voice, ...ranges } of use.zones.keys()) if (voice.kind === 'sampled') zones.push({ ...ranges, voice });
    for (const zone of zones) zone.voice = await fitter.fit(zone.voice);
    casting.setInstrument(index, { ...identityOf(use.instrument), zones });
    const voices = new Set(groups.map(({ zone }) => zone));
    losses.add('voices-sampled', "The chip's voices were recorded as DLS instruments", voices.size);
  }
  casting.playClips(await bakeClips(song, quality, losses));
  const isChip = source.device !== 'gm';
  // A chip's voices lose nothing by it, and then have their balance on Android in every container.
  const cast = bank ? await withBankSounds(casting.finish(), bank, quality, losses) : casting.finish();
  const balanced = isChip || !player.attenuates ? withoutAttenuation(cast) : cast;
  const baked = player.halvesLoops ? withTwinLoops(balanced, mostFrames(quality)) : balanced;
  return { song: isChip ? silencedAtEnd(baked) : baked, coding: quality.coding };
}
