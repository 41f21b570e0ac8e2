import {
  type AudioClip,
  type ChipVoice,
  EventKind,
  type Instrument,
  instrumentsByRow,
  isAudible,
  keyZone,
  LEVEL_LAWS,
  mapEvents,
  playsWavetable,
  type Song,
  type SongEvent,
  WAVETABLE_RATES,
  type WavetableVoice,
  type Zone,
} from '#formats';
import { peakOf, STEPS_ABOVE_BANK, totalLevel, totalLevelFor, waveOf } from '#render';
import type { Losses } from '../../../codes.js';
import { withClosestPrograms } from '../../../voices/index.js';
import type { ChipLimits } from '../chips.js';
import { allocateMemory, chooseStreams, streamIntervals } from './allocate.js';
import { probeSound } from './probe.js';
import { leadingZone, type Sound, soundsOf } from './usage.js';
import { type Source, sourceOf, wavetableOf } from './wavetables.js';

/** More sounds than this cannot be stored, so the rest are not worth playing through. */
const MOST_PROBED = 160;

/** Speech, and notes that no zone of a DLS instrument plays: on a chip the latter would sound as General MIDI. */
export function withoutSilentNotes(song: Song, losses: Losses): Song {
  if (!song.instruments.some(({ role, zonesOnly }) => role === 'speech' || zonesOnly)) return song;
  const instruments = instrumentsByRow(song);
  const events = mapEvents(song.events, (event, row) => {
    if (event.kind !== EventKind.Note) return event;
    const instrument = song.instruments[instruments[row]];
    if (instrument.role === 'speech') return undefined;
    if (!instrument.zonesOnly || !isAudible(instrument.role) || leadingZone(instrument, event.data1, event.data2))
      return event;
    losses.add('smaf-silent-notes-dropped', 'Notes for which their instrument has no sample were dropped');
    return undefined;
  });
  return { ...song, events };
}

async function sourcesOf(sounds: readonly Sound[]): Promise<Source[]> {
  const sources: Source[] = [];
  for (const sound of sounds) {
    const { voice } = sound.zone;
    if (voice.kind !== 'sampled' || sources.length === MOST_PROBED) continue;
    sources.push(await sourceOf(sound, voice, await probeSound(sound)));
  }
  return sources;
}

/** The chip's built-in sounds are louder than a General MIDI bank's, and the file's own must keep up with them. */
const BALANCE = 1 / totalLevel(STEPS_ABOVE_BANK);

function withStreams(song: Song, streams: readonly Source[], scale: number): Song {
  const clips: AudioClip[] = [...song.clips];
  const changes = new Map<number, Partial<SongEvent>>();
  for (const source of streams) {
    const { signal, rate, probe } = source;
    const pan = Math.round(probe.pan * 127);
    const clip = { wave: waveOf([signal], rate, scale * BALANCE), ...(Math.abs(pan - 64) > 4 && { pan }) };
    const data1 = clips.push(clip) - 1;
    for (const { row, duration } of streamIntervals(song, source))
      changes.set(row, { kind: EventKind.Clip, data1, duration });
  }
  if (streams.length === 0) return song;
  return { ...song, clips, events: mapEvents(song.events, (event, row) => ({ ...event, ...changes.get(row) })) };
}

/** Brings the built-in sounds down by `scale`, as the sampled ones have been. */
function withOthersLowered(song: Song, leveled: readonly Sound[], scale: number): Song {
  if (scale === 1) return song;
  const rows = new Set(leveled.flatMap(({ notes }) => notes.map(({ row }) => row)));
  const instruments = instrumentsByRow(song);
  const factor = scale ** (1 / LEVEL_LAWS[song.device].velocityExponent);
  const events = mapEvents(song.events, (event, row) => {
    if (event.kind !== EventKind.Note || rows.has(row)) return event;
    const isBorrowed = playsWavetable(song.instruments[instruments[row]], event.data1, event.data2);
    return isBorrowed ? event : { ...event, data2: Math.max(1, Math.round(event.data2 * factor)) };
  });
  return { ...song, events };
}

function reaches(voice: ChipVoice, key: number): boolean {
  if (voice.kind !== 'wavetable' || voice.fixedPitch) return false;
  const rate = voice.rate * 2 ** ((key - 60) / 12);
  return rate >= WAVETABLE_RATES.lowest && rate <= WAVETABLE_RATES.highest;
}

/** The zones of a sound. One that found no room borrows the nearest sample of its instrument that did. */
function zonesOf(sound: Sound, voices: ReadonlyMap<Sound, ChipVoice>, siblings: readonly Sound[]): Zone[] {
  const { zone, notes } = sound;
  const own = voices.get(sound);
  if (zone.voice.kind !== 'sampled') return own ? [zone] : [];
  return [...new Set(notes.map(({ key }) => key))].flatMap((key) => {
    const distance = (other: Sound): number => Math.max(0, other.zone.keyLow - key, key - other.zone.keyHigh);
    const lenders = siblings.toSorted((a, b) => distance(a) - distance(b)).map((other) => voices.get(other));
    const voice = own ?? lenders.find((other) => other && reaches(other, key));
    return voice
      ? [{ ...zone, ...keyZone(voice, key, key), velocityLow: zone.velocityLow, velocityHigh: zone.velocityHigh }]
      : [];
  });
}

/** Gives the instruments that lose a sound the General MIDI program that is nearest to it. */
async function fallbackPrograms(song: Song, losing: ReadonlySet<Instrument>, losses: Losses): Promise<number[]> {
  const instruments = song.instruments.map((instrument) =>
    losing.has(instrument) ? instrument : { ...instrument, zones: [] },
  );
  const chosen = losing.size > 0 ? await withClosestPrograms({ ...song, instruments }, losses) : song;
  return chosen.instruments.map(({ program }) => program);
}

/**
 * Leaves the song with only sounds that the chip can hold. Its own chip voices stay. Sampled instruments become
 * wavetable voices, and long recordings streams, the most audible first. The rest fall back to General MIDI.
 */
export async function fitSounds(song: Song, limits: ChipLimits, losses: Losses): Promise<Song> {
  const sounds = soundsOf(song);
  const sources = await sourcesOf(sounds);
  const { streams, atOnce } = chooseStreams(song, sources, limits);
  const { kept, wavetables } = allocateMemory(
    sounds,
    sources.filter((source) => !streams.includes(source)),
    limits,
    atOnce,
  );
  const made = [...wavetables].map(([source, quality]) => ({ sound: source.sound, ...wavetableOf(source, quality) }));
  // A chip can only attenuate, so if one sound needs more than full level, everything else gives way.
  const gains = [...made.map(({ gain }) => gain * BALANCE), ...streams.map(({ signal }) => peakOf(signal) * BALANCE)];
  const scale = 1 / Math.max(1, ...gains);
  const voices = new Map<Sound, ChipVoice>([...kept].map((sound) => [sound, sound.zone.voice as ChipVoice]));
  made.forEach(({ sound, voice }, index) => {
    const leveled: WavetableVoice = {
      ...voice,
      envelope: { ...voice.envelope, tl: totalLevelFor(gains[index] * scale) },
    };
    voices.set(sound, leveled);
  });
  const voiced = sounds.filter((sound) => !streams.some((stream) => stream.sound === sound));
  const zones = new Map<Instrument, Zone[]>();
  const lost = voiced.filter((sound) => {
    const placed = zonesOf(
      sound,
      voices,
      voiced.filter(({ instrument }) => instrument === sound.instrument),
    );
    zones.set(sound.instrument, [...(zones.get(sound.instrument) ?? []), ...placed]);
    return placed.length === 0;
  });
  losses.add(
    'smaf-instruments-resampled',
    'Samples became wavetable voices, without their filters and layers',
    made.length,
  );
  losses.add('smaf-instruments-resampled', 'Long samples became streams, which do not bend', streams.length);
  losses.add(
    'smaf-memory-exceeded',
    "The file's own sounds for which the chip has no room play General MIDI",
    lost.length,
  );
  const programs = await fallbackPrograms(song, new Set(lost.map(({ instrument }) => instrument)), losses);
  const instruments = song.instruments.map((instrument, index): Instrument => {
    if (instrument.zones.length === 0) return instrument;
    const program = instrument.role === 'drums' ? 0 : programs[index];
    return { ...instrument, program, bank: undefined, zones: zones.get(instrument) ?? [], zonesOnly: false };
  });
  const leveled = [...made, ...streams].map(({ sound }) => sound);
  return withStreams(withOthersLowered({ ...song, instruments }, leveled, scale), streams, scale);
}
