import {
  EventKind,
  foldSustainPedal,
  type Instrument,
  instrumentsByRow,
  isAudible,
  mapEvents,
  type Role,
  type Song,
  translateLevels,
  withoutLegato,
} from '#formats';
import type { Losses } from '../../codes.js';
import { TranscodeError } from '../../errors.js';
import { limitParts, type PartLimits } from '../../fitting/index.js';
import { routeNotes } from '../../fitting/routing.js';
import type { TargetContext } from '../../target.js';
import { withClosestPrograms } from '../../voices/index.js';

/** Keeps the events that `keeps` accepts, and gives how many it did not. */
export function filterEvents(song: Song, keeps: (row: number) => boolean): [Song, number] {
  const events = mapEvents(song.events, (event, row) => (keeps(row) ? event : undefined));
  return [{ ...song, events }, song.events.length - events.length];
}

export function withoutNotesOf(song: Song, role: Role): [Song, number] {
  const instruments = instrumentsByRow(song);
  return filterEvents(
    song,
    (row) => song.events.kind[row] !== EventKind.Note || song.instruments[instruments[row]].role !== role,
  );
}

export function hasAudibleNotes(song: Song): boolean {
  const instruments = instrumentsByRow(song);
  return song.events.kind.some(
    (kind, row) => kind === EventKind.Note && isAudible(song.instruments[instruments[row]].role),
  );
}

function withoutOwnSounds(song: Song, losses: Losses): Song {
  const playing = instrumentsByRow(song);
  const replaced = new Set<number>();
  const events = mapEvents(song.events, (event, row) => {
    if (event.kind !== EventKind.Note) return event;
    const { zones, drumKey } = song.instruments[playing[row]];
    if (zones.length > 0) replaced.add(playing[row]);
    return { ...event, data1: drumKey ?? event.data1 };
  });
  losses.add('voices-replaced', "Instruments of the file's own play as General MIDI programs", replaced.size);
  const instruments = song.instruments.map(({ name, role, program, bank, effect, zones }): Instrument => ({
    name,
    role,
    program,
    bank: zones.length > 0 ? undefined : bank,
    effect,
    zones: [],
  }));
  return { ...song, events, instruments };
}

/** The song as notes on built-in sounds, at General MIDI's levels. Refuses one that had only recordings or speech. */
export async function asGeneralMidi(source: Song, context: TargetContext): Promise<Song> {
  const { losses } = context;
  const levelled = translateLevels(source, 'gm', losses);
  const [unspoken, speech] = withoutNotesOf(await withClosestPrograms(levelled, losses), 'speech');
  const [song, clips] = filterEvents(unspoken, (row) => unspoken.events.kind[row] !== EventKind.Clip);
  if (clips + speech > 0 && !hasAudibleNotes(song)) {
    throw new TranscodeError(
      'nothing-to-convert',
      'The file has only recorded audio or speech, which an SMF cannot hold',
    );
  }
  losses.add('speech-dropped', 'Notes of the speech synthesizer were dropped', speech);
  losses.add('clips-dropped', 'Recorded audio was dropped, as an SMF cannot hold it', clips);
  return withoutLegato(withoutOwnSounds({ ...song, clips: [] }, losses), losses);
}

/** Gives the notes of each role a part of their own, where a part plays drums at one time and a tune at another. */
function withOneRoleEach(song: Song, losses: Losses): Song {
  const { kind, part } = song.events;
  const playing = instrumentsByRow(song);
  const added = new Map<string, { host: number; instrument: number; part: number }>();
  const destinations = Array.from(part, (host, row) => {
    const { role } = song.instruments[playing[row]];
    if (kind[row] !== EventKind.Note || role === song.parts[host].role) return host;
    const split = added.get(`${host} ${role}`) ?? {
      host,
      instrument: playing[row],
      part: song.parts.length + added.size,
    };
    added.set(`${host} ${role}`, split);
    return split.part;
  });
  if (added.size === 0) return song;
  const splits = [...added.values()];
  const hosts = [...song.parts.keys(), ...splits.map(({ host }) => host)];
  const routed = routeNotes(song, { hosts, destinationOf: (row) => destinations[row] }, losses);
  const roles = [
    ...song.parts.map(({ role }) => role),
    ...splits.map((split) => song.instruments[split.instrument].role),
  ];
  return withOwnInstruments({ ...routed, parts: routed.parts.map((one, index) => ({ ...one, role: roles[index] })) });
}

/** Leaves each part only the instruments that its notes play, each selected just before the first that needs it. */
function withOwnInstruments(song: Song): Song {
  const { kind, part, data1 } = song.events;
  const playing = instrumentsByRow(song);
  const nextPlayed: (number | undefined)[] = [];
  const unneeded = new Set<number>();
  for (let row = kind.length - 1; row >= 0; row--) {
    if (kind[row] === EventKind.Note) nextPlayed[part[row]] = playing[row];
    else if (kind[row] === EventKind.Instrument && data1[row] !== nextPlayed[part[row]]) unneeded.add(row);
  }
  const parts = song.parts.map((one, index) => ({ ...one, instrument: nextPlayed[index] ?? one.instrument }));
  return filterEvents({ ...song, parts }, (row) => !unneeded.has(row))[0];
}

/** Merges parts until they are within `limits`, counting as drums whatever any part plays of them. */
export function fitChannels(song: Song, limits: PartLimits, losses: Losses): Song {
  const playing = instrumentsByRow(song);
  const mixed = new Set(
    song.events.part.filter(
      (part, row) =>
        song.events.kind[row] === EventKind.Note && song.instruments[playing[row]].role !== song.parts[part].role,
    ),
  );
  const separate = mixed.size > 0 ? withOneRoleEach(foldSustainPedal(song, mixed), losses) : song;
  return withOwnInstruments(limitParts(separate, limits, losses));
}

/** What General MIDI has: 15 melodic channels, and drums on channel 10 alone. */
export const GM_CHANNELS: PartLimits = { total: 16, drums: 1, melodic: 15 };
