import { CENTRE_14_BIT, EventKind, eventsOf, foldSustainPedal, type Song } from '#formats';
import { rankParts } from '../analysis/roles.js';
import type { FittingLosses } from '../reports/fitting-codes.js';
import { routeNotes } from './routing.js';

const TIME_SLOTS = 512;

export interface PartLimits {
  total: number;
  /** The most drum parts, where that is less than the total. */
  drums?: number;
  /** The most parts that are not drums, as where channel 10 can play nothing else. */
  melodic?: number;
}

/** Parts that will share a channel. The first is the most important. */
interface Group {
  parts: number[];
  /** Only parts of one kind can share. */
  kind: string;
  /** A bit for each slice of the song in which it sounds. */
  activity: bigint;
  bends: boolean;
  instruments: Set<number>;
}

/** One group for each part that has notes or clips, most important first. */
function soundingGroups(song: Song): Group[] {
  const groups = song.parts.map(({ role, legato }, part): Group => ({
    parts: [part],
    kind: role === 'melodic' && legato ? 'legato' : role,
    activity: 0n,
    bends: false,
    instruments: new Set([song.parts[part].instrument]),
  }));
  const slotOf = (tick: number): bigint => BigInt(Math.floor(Math.min(1, tick / (song.endTick || 1)) * TIME_SLOTS));
  for (const { tick, kind, part, data1, duration } of eventsOf(song.events)) {
    if (kind === EventKind.Note || kind === EventKind.Clip) {
      groups[part].activity |= (2n << slotOf(tick + duration)) - (1n << slotOf(tick));
    } else if (kind === EventKind.Instrument) groups[part].instruments.add(data1);
    else if (kind === EventKind.NotePitch || (kind === EventKind.PitchBend && data1 !== CENTRE_14_BIT))
      groups[part].bends = true;
  }
  return rankParts(song)
    .map((part) => groups[part])
    .filter((group) => group.activity !== 0n);
}

/** How much two groups would disturb each other on one channel. */
function friction(a: Group, b: Group): number {
  const together = (a.activity & b.activity).toString(2).replaceAll('0', '').length;
  const alike = [...b.instruments].every((instrument) => a.instruments.has(instrument));
  return (together + 1) * (a.bends || b.bends ? 8 : 1) * (alike ? 1 : 2);
}

/** Folds the least important group of `pool` into the one it disturbs least. False when it had to be dropped. */
function removeOne(groups: Group[], pool: readonly Group[]): boolean {
  // A lone drum kit is worth a channel more than one more melodic part is.
  const hasPartner = (group: Group): boolean => pool.some((other) => other !== group && other.kind === group.kind);
  const isSilent = (group: Group): boolean => group.kind === 'speech';
  const guest = pool.findLast(isSilent) ?? pool.findLast(hasPartner) ?? pool[pool.length - 1];
  groups.splice(groups.indexOf(guest), 1);
  const partners = pool.filter((group) => group !== guest && group.kind === guest.kind);
  if (partners.length === 0) return false;
  // Among equals the least important host is taken, which keeps the melody's channel to itself.
  const costs = partners.map((group, place) => friction(group, guest) * (1 + 2 / (place + 1)));
  const host = partners[costs.indexOf(Math.min(...costs))];
  host.parts.push(...guest.parts);
  host.activity |= guest.activity;
  host.bends ||= guest.bends;
  for (const instrument of guest.instruments) host.instruments.add(instrument);
  return true;
}

/**
 * Drops parts without notes, then merges parts until they fit. Every note keeps its instrument.
 * The parts that remain keep their order and their `channel`, which a writer may have to renumber.
 */
export function limitParts(song: Song, limits: PartLimits, losses: FittingLosses): Song {
  const groups = soundingGroups(song);
  const pools: [number, (group: Group) => boolean][] = [
    [limits.drums ?? Infinity, (group) => group.kind === 'drums'],
    [limits.melodic ?? Infinity, (group) => group.kind !== 'drums'],
    [limits.total, () => true],
  ];
  for (const [limit, isInPool] of pools) {
    for (let pool = groups.filter(isInPool); pool.length > limit; pool = groups.filter(isInPool)) {
      if (removeOne(groups, pool)) losses.add('parts-merged', 'Parts were merged to fit the channels of the target');
      else losses.add('parts-dropped', 'Parts were dropped, as the target has no channel left for them');
    }
  }
  if (groups.length === song.parts.length) return song;

  groups.sort((a, b) => a.parts[0] - b.parts[0]);
  const destinations = new Map(groups.flatMap(({ parts }, index) => parts.map((part) => [part, index] as const)));
  const folded = foldSustainPedal(song, new Set(groups.flatMap(({ parts }) => (parts.length > 1 ? parts : []))));
  const hosts = groups.map(({ parts }) => parts[0]);
  return routeNotes(folded, { hosts, destinationOf: (row) => destinations.get(folded.events.part[row]) }, losses);
}
