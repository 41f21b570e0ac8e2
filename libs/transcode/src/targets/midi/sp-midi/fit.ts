import {
  EventKind,
  eventsOf,
  EventTableBuilder,
  foldSustainPedal,
  peakPolyphony,
  type Song,
  type SongMessage,
  trimToPlayed,
  withoutLegato,
  withPitchBends,
} from '#formats';
import { findMelody, rankParts } from '../../../analysis/index.js';
import { type PartLimits, reducePolyphony } from '../../../fitting/index.js';
import type { Losses } from '../../../codes.js';
import { routeNotes } from '../../../fitting/routing.js';
import type { TargetContext } from '../../../target.js';
import { filterEvents, fitChannels, GM_CHANNELS } from '../general-midi.js';
import { withoutOpeningResets } from '../opening.js';
import { cumulativeVoices } from './mip.js';
import { withVibratorPart } from './vibrator.js';

const MAX_MIP_VALUE = 127;
/** The smallest handsets have four voices, and play nothing if the first channel asks for more. */
const FEWEST_VOICES = 4;
/** Roland's and Yamaha's IDs. */
const MODULE_MAKERS = [0x41, 0x43];

export interface SpMidiOptions {
  /** How many parts of each kind may remain. The default is General MIDI's. */
  channels?: PartLimits;
  /** Open with GM1 System On. Leave it out where the song selects banks of its own, which some players then ignore. */
  systemOn?: boolean;
}

function hasFreeChannel({ parts }: Song, limits: PartLimits): boolean {
  const melodic = parts.filter(({ role }) => role !== 'drums').length;
  return parts.length < limits.total && melodic < (limits.melodic ?? Infinity);
}

/** Moves the tune to a channel of its own where it shares one with chords too thick for a small handset. */
function withMelodyApart(song: Song, losses: Losses): Song {
  const [lead] = rankParts(song);
  if (song.parts[lead]?.role !== 'melodic' || peakPolyphony(song, new Set([lead])) <= FEWEST_VOICES) return song;
  const folded = foldSustainPedal(song, new Set([lead]));
  const tune = new Set(findMelody(folded).flatMap(({ part, row }) => (part === lead ? [row] : [])));
  if (tune.size === 0) return song;
  const destinationOf = (row: number): number => (tune.has(row) ? song.parts.length : folded.events.part[row]);
  const routed = routeNotes(folded, { hosts: [...song.parts.keys(), lead], destinationOf }, losses);
  return { ...routed, parts: routed.parts.map((part, index) => ({ ...part, melody: index === song.parts.length })) };
}

/** The author's own order where the song has one. The vibrator needs no voice, and follows the first part. */
function priorityOrder(song: Song): number[] {
  const stated = song.messages.find((message) => message.type === 'polyphony')?.priorities.map(({ part }) => part);
  const order = [...new Set([...(stated ?? []), ...rankParts(song)])];
  if (stated) return order;
  const isVibrator = (part: number): boolean => song.parts[part].role === 'vibrator';
  const [first, ...others] = order.filter((part) => !isVibrator(part));
  return first === undefined ? order : [first, ...order.filter(isVibrator), ...others];
}

function withMip(song: Song, order: readonly number[], systemOn: boolean): Song {
  const voices = cumulativeVoices(song, order);
  const priorities = order.map((part, place) => ({ part, voices: Math.max(1, voices[place]) }));
  const messages: SongMessage[] = [];
  const events = new EventTableBuilder(song.events.length + 2);
  const send = (tick: number, message: SongMessage): void =>
    void events.add(tick, EventKind.Message, 0, messages.push(message) - 1);
  const begin = (tick: number, resets: boolean): void => {
    if (resets) send(tick, { type: 'reset', standard: 'gm' });
    send(tick, { type: 'polyphony', priorities });
  };
  begin(0, systemOn);
  for (const event of eventsOf(song.events)) {
    const message = event.kind === EventKind.Message ? song.messages[event.data1] : undefined;
    if (!message) events.addEvent(event);
    else if (message.type === 'reset') begin(event.tick, true);
    else if (message.type !== 'polyphony') send(event.tick, message);
  }
  return { ...song, events: events.finish(), messages };
}

function withoutModuleExclusives(song: Song, losses: Losses): Song {
  const [kept, dropped] = filterEvents(song, (row) => {
    const message = song.events.kind[row] === EventKind.Message ? song.messages[song.events.data1[row]] : undefined;
    return message?.type !== 'exclusive' || !MODULE_MAKERS.includes(message.bytes[0]);
  });
  losses.add('messages-dropped', 'Roland and Yamaha exclusives were dropped', dropped);
  return kept;
}

/**
 * Fits a song to 16 channels and puts its MIP message first. Instruments and clips are left as they are, and
 * `songToSmf` adds no note to the result, so the message stays true.
 */
export function fitSpMidi(source: Song, context: TargetContext, options: SpMidiOptions = {}): Song {
  const { losses, polyphony = MAX_MIP_VALUE } = context;
  const { channels = GM_CHANNELS, systemOn = false } = options;
  const hasOwnOrder = source.messages.some(({ type }) => type === 'polyphony');
  let song = withoutModuleExclusives(withoutOpeningResets(trimToPlayed(source, losses)), losses);
  song = withPitchBends(fitChannels(withoutLegato(song, losses), channels, losses), losses);
  song = reducePolyphony(song, Math.min(polyphony, MAX_MIP_VALUE), losses);
  if (hasFreeChannel(song, channels)) song = withVibratorPart(song);
  if (hasFreeChannel(song, channels) && !hasOwnOrder) song = withMelodyApart(song, losses);
  return withMip(song, priorityOrder(song), systemOn);
}
