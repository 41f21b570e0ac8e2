import {
  EventKind,
  eventsOf,
  foldSustainPedal,
  groupBy,
  instrumentsByRow,
  isAudible,
  mapEvents,
  type Song,
} from '#formats';
import type { FittingLosses } from '../reports/fitting-codes.js';
import { reducePolyphony } from './polyphony.js';
import { routeNotes } from './routing.js';

interface Lane {
  index: number;
  host: number;
  lastPart: number;
  freeAt: number;
}

/** Ends each note of a legato part where the next takes its voice, so that the part needs one lane. */
function withLegatoTrimmed(song: Song): Song {
  const nextOnset = new Map<number, number>();
  const limits = new Float64Array(song.events.length).fill(Infinity);
  for (let row = song.events.length - 1; row >= 0; row--) {
    const part = song.events.part[row];
    if (song.events.kind[row] !== EventKind.Note || !song.parts[part].legato) continue;
    limits[row] = (nextOnset.get(part) ?? Infinity) - song.events.tick[row];
    nextOnset.set(part, song.events.tick[row]);
  }
  const events = mapEvents(song.events, (event, row) => ({
    ...event,
    duration: Math.min(event.duration, limits[row]),
  }));
  return { ...song, events };
}

/**
 * Spreads the audible notes over at most `channels` parts of one note at a time, reducing polyphony where needed.
 * The parts are numbered from channel 0. Clips, and vibrator and speech notes, follow on further parts of their own.
 */
export function spreadChords(song: Song, channels: number, losses: FittingLosses): Song {
  const reduced = reducePolyphony(withLegatoTrimmed(foldSustainPedal(song)), channels, losses);
  const instruments = instrumentsByRow(reduced);
  const sounds = [...eventsOf(reduced.events)]
    .map((event, row) => ({ ...event, row }))
    .filter(({ kind }) => kind === EventKind.Note || kind === EventKind.Clip);
  const isVoiced = ({ kind, row }: (typeof sounds)[number]): boolean =>
    kind === EventKind.Note && isAudible(reduced.instruments[instruments[row]].role);

  const lanes: Lane[] = [];
  const destinations = new Map<number, number>();
  for (const { tick, part, duration, row } of sounds.filter(isVoiced)) {
    // The lane that has rested longest has the least of a release left to cut off.
    const free = lanes.filter((lane) => lane.freeAt <= tick).sort((a, b) => a.freeAt - b.freeAt);
    let lane = free.find((candidate) => candidate.lastPart === part);
    if (!lane && lanes.length < channels)
      lanes.push((lane = { index: lanes.length, host: part, lastPart: part, freeAt: 0 }));
    lane ??= free.find((candidate) => candidate.host === part) ?? free[0];
    lane.lastPart = part;
    lane.freeAt = tick + Math.max(1, duration);
    destinations.set(row, lane.index);
  }

  const hosts = lanes.map((lane) => lane.host);
  const unvoiced = sounds.filter((sound) => !isVoiced(sound));
  for (const [part, ofPart] of groupBy(unvoiced, (sound) => sound.part)) {
    for (const { row } of ofPart) destinations.set(row, hosts.length);
    hosts.push(part);
  }
  const spread = routeNotes(reduced, { hosts, destinationOf: (row) => destinations.get(row) }, losses);
  return { ...spread, parts: spread.parts.map((part, channel) => ({ ...part, channel })) };
}
