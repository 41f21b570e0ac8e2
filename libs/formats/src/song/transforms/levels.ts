import type { LossLog } from '../../reports/reports.js';
import { ChannelState } from '../channel-state.js';
import type { LEVEL_LOSSES } from '../codes.js';
import { Controller, DRUM_CHANNEL } from '../controllers.js';
import { eventAt, EventKind, eventsOf, EventTableBuilder, eventTableOf, type SongEvent } from '../events.js';
import { type Instrument, isAudible } from '../instrument.js';
import {
  clipGain,
  FULL_MASTER_VOLUME,
  LEVEL_LAWS,
  masterGain,
  masterVolumeOf,
  noteGain,
  playsKitSample,
  playsWavetable,
} from '../levels.js';
import type { SongMessage } from '../messages.js';
import { instrumentsByRow } from '../notes.js';
import type { Device, Song } from '../song.js';

const CHANNELS = 16;

/** A note or clip, with its amplitude at its own velocity and at the highest. */
interface Level {
  row: number;
  kind: 'plain' | 'wavetable' | 'clip';
  gain: number;
  ceiling: number;
}

/** By row, the least and the most that volume and expression give each clip while it sounds. */
function partGainsOfClips({ events, parts, clips, messages }: Song): Map<number, { least: number; most: number }> {
  const gains = new Map<number, { least: number; most: number }>();
  if (clips.length === 0) return gains;
  let channels = parts.map(() => new ChannelState());
  let sounding: (SongEvent & { least: number; most: number })[] = [];
  for (let row = 0; row < events.length; row++) {
    const event = eventAt(events, row);
    if (event.kind === EventKind.Message && messages[event.data1].type === 'reset') {
      channels = parts.map(() => new ChannelState());
    } else if (event.kind === EventKind.Clip) {
      const clip = { ...event, least: channels[event.part].gain, most: channels[event.part].gain };
      gains.set(row, clip);
      sounding.push(clip);
    } else if (event.kind === EventKind.Control) {
      channels[event.part].apply(event);
      const { gain } = channels[event.part];
      sounding = sounding.filter(({ tick, duration }) => tick + duration > event.tick);
      for (const clip of sounding.filter(({ part }) => part === event.part)) {
        const wasHeard = clip.tick < event.tick;
        clip.least = wasHeard ? Math.min(clip.least, gain) : gain;
        clip.most = wasHeard ? Math.max(clip.most, gain) : gain;
      }
    }
  }
  return gains;
}

/** The boost is what makes the kit's samples as loud as other built-in sounds, so only its ceiling counts for them. */
function gainOfNote(device: Device, instrument: Instrument, key: number, velocity: number, master: number): number {
  const isKit = playsKitSample(device, instrument, key, velocity);
  const gain = noteGain(device, velocity, master, isKit || playsWavetable(instrument, key, velocity));
  return isKit ? gain / LEVEL_LAWS[device].sampleBoost : gain;
}

/** `partGainOf` gives the share of a clip's level that its velocity has to take over from its part. */
function measureLevels(
  song: Song,
  partGainOf: (row: number) => number,
): { levels: Level[]; changesUnderHeldNotes: number } {
  const { events, device } = song;
  const { defaultMasterVolume } = LEVEL_LAWS[device];
  const instruments = instrumentsByRow(song);
  const levels: Level[] = [];
  let [master, heldUntil, changesUnderHeldNotes] = [defaultMasterVolume, 0, 0];
  for (let row = 0; row < events.length; row++) {
    if (events.kind[row] === EventKind.Message) {
      const message = song.messages[events.data1[row]];
      if (message.type === 'reset') master = defaultMasterVolume;
      if (message.type !== 'masterVolume') continue;
      if (message.value !== master && events.tick[row] < heldUntil) changesUnderHeldNotes++;
      master = message.value;
      continue;
    }
    const [instrument, velocity] = [song.instruments[instruments[row]], events.data2[row]];
    const isClip = events.kind[row] === EventKind.Clip;
    if (!isClip && (events.kind[row] !== EventKind.Note || !isAudible(instrument.role))) continue;
    const kind = isClip ? 'clip' : playsWavetable(instrument, events.data1[row], velocity) ? 'wavetable' : 'plain';
    const gain = isClip
      ? clipGain(device, velocity, master, partGainOf(row))
      : gainOfNote(device, instrument, events.data1[row], velocity, master);
    levels.push({ row, kind, gain, ceiling: Math.max(gain, noteGain(device, 127, master)) });
    heldUntil = Math.max(heldUntil, events.tick[row] + events.duration[row]);
  }
  return { levels, changesUnderHeldNotes };
}

/** The song with a master volume before all else. Unless `keepOthers`, that is its only one. */
function withMasterVolume(song: Song, value: number | undefined, keepOthers: boolean): Song {
  const { events } = song;
  const messages: SongMessage[] = [];
  const builder = new EventTableBuilder(events.length + 1);
  const addMessage = (tick: number, message: SongMessage): number =>
    builder.add(tick, EventKind.Message, 0, messages.push(message) - 1);
  if (value !== undefined) addMessage(0, { type: 'masterVolume', value });
  for (let row = 0; row < events.length; row++) {
    const [tick, kind] = [events.tick[row], events.kind[row] as EventKind];
    if (kind !== EventKind.Message) {
      builder.add(tick, kind, events.part[row], events.data1[row], events.data2[row], events.duration[row]);
      continue;
    }
    const message = song.messages[events.data1[row]];
    if (keepOthers || message.type !== 'masterVolume') addMessage(tick, message);
    if (message.type === 'reset' && value !== undefined) addMessage(tick, { type: 'masterVolume', value });
  }
  return { ...song, messages, events: builder.finish() };
}

/** Whether two chips give the song's velocities the same levels. */
function playAlike(song: Song, device: Device): boolean {
  if (song.device === 'gm' || device === 'gm') return false;
  const [from, to] = [LEVEL_LAWS[song.device], LEVEL_LAWS[device]];
  const clipsAlike = from.clipLevel === to.clipLevel && from.clipsIgnoreVolume === to.clipsIgnoreVolume;
  return from.velocityExponent === to.velocityExponent && (clipsAlike || song.clips.length === 0);
}

/** The gain that becomes full scale. Between chips a song keeps its loudness, unless a sound would not fit. */
function fullScaleOf(levels: readonly Level[], from: Device, to: Device): number {
  if (from === 'gm' || to === 'gm') return levels.reduce((highest, { ceiling }) => Math.max(highest, ceiling), 0) || 1;
  const most = (kind: Level['kind']): number =>
    kind === 'clip'
      ? clipGain(to, 127, FULL_MASTER_VOLUME, 1)
      : noteGain(to, 127, FULL_MASTER_VOLUME, kind !== 'plain');
  return levels.reduce((highest, { gain, kind }) => Math.max(highest, gain / most(kind)), 1);
}

function takesMasterVolume(levels: readonly Level[], from: Device, to: Device): boolean {
  const isBoosted = LEVEL_LAWS[to].sampleBoost > 1 && levels.some(({ kind }) => kind !== 'plain');
  return isBoosted || (from !== 'gm' && to !== 'gm');
}

/**
 * The song for another device, with the same balance between its notes. Where the laws differ, master volume is folded
 * into the velocities. To or from General MIDI the loudest setting becomes full scale, because a chip's master volume
 * is headroom. Call it while the chip's wavetable voices are in the song: before baking them, or after making them.
 */
export function translateLevels(song: Song, device: Device, log?: LossLog): Song {
  const losses: LossLog<keyof typeof LEVEL_LOSSES> | undefined = log;
  if (song.device === device) return song;
  const [from, to] = [LEVEL_LAWS[song.device], LEVEL_LAWS[device]];
  if (playAlike(song, device)) {
    const sameDefault = from.defaultMasterVolume === to.defaultMasterVolume;
    return { ...(sameDefault ? song : withMasterVolume(song, from.defaultMasterVolume, true)), device };
  }
  const folded = to.clipsIgnoreVolume && !from.clipsIgnoreVolume ? partGainsOfClips(song) : undefined;
  const { levels, changesUnderHeldNotes } = measureLevels(song, (row) => folded?.get(row)?.most ?? 1);
  const fullScale = fullScaleOf(levels, song.device, device);
  const boosts = { plain: 1, wavetable: to.sampleBoost, clip: to.sampleBoost * (to.clipLevel ?? 1) };
  const unboosted = ({ gain, kind }: Level): number => gain / fullScale / boosts[kind];
  // Under the boost only the lowest velocities would be of use, so the master volume takes as much as it can.
  const loudest = levels.reduce((highest, level) => Math.max(highest, unboosted(level)), 0);
  const lowersMaster = loudest > 0 && takesMasterVolume(levels, song.device, device);
  const master = lowersMaster ? masterVolumeOf(Math.ceil(127 * Math.sqrt(loudest))) : FULL_MASTER_VOLUME;
  const data2 = song.events.data2.slice();
  let raised = 0;
  for (const level of levels) {
    const velocity = Math.round(127 * (unboosted(level) / masterGain(master)) ** (1 / to.velocityExponent));
    if (velocity < 1) raised++;
    data2[level.row] = Math.max(1, velocity);
  }
  losses?.add('level-raised', 'Notes too quiet for the target play at its lowest velocity', raised);
  if (from.masterReachesHeldNotes) {
    losses?.add('master-volume-stepped', 'Master volume changes reach only later notes', changesUnderHeldNotes);
  }
  const moving = [...(folded?.values() ?? [])].filter(({ least, most }) => least < most);
  losses?.add('clip-volume-fixed', 'Recordings keep one level, whatever the volume does under them', moving.length);
  const stated = master === to.defaultMasterVolume ? undefined : master;
  return { ...withMasterVolume({ ...song, events: { ...song.events, data2 } }, stated, false), device };
}

/**
 * Prepares the clips of a chip that ignores their volume for a device that obeys it: they get parts at full volume,
 * which are new ones where they shared theirs with notes.
 */
export function withClipsAtFullVolume(song: Song): Song {
  if (!LEVEL_LAWS[song.device].clipsIgnoreVolume || song.clips.length === 0) return song;
  const events = [...eventsOf(song.events)];
  const partsWith = (wanted: EventKind): Set<number> =>
    new Set(events.filter(({ kind }) => kind === wanted).map(({ part }) => part));
  const withNotes = partsWith(EventKind.Note);
  const parts = [...song.parts];
  const homes = new Map<number, number>();
  for (const part of partsWith(EventKind.Clip)) {
    let channel = 0;
    while (channel % CHANNELS === DRUM_CHANNEL || parts.some((other) => other.channel === channel)) channel++;
    homes.set(part, withNotes.has(part) ? parts.push({ ...parts[part], channel }) - 1 : part);
  }
  const moved = events.flatMap((event): SongEvent[] => {
    const home = homes.get(event.part);
    if (home === undefined || event.kind === EventKind.Message) return [event];
    if (event.kind === EventKind.Clip) return [{ ...event, part: home }];
    const places = event.kind === EventKind.Control && event.data1 === Controller.Pan;
    return [...(home === event.part ? [] : [event]), ...(places ? [{ ...event, part: home }] : [])];
  });
  const fullVolume = { tick: 0, kind: EventKind.Control, data1: Controller.Volume, data2: 127, duration: 0 };
  const opening = [...homes.values()].map((part) => ({ ...fullVolume, part }));
  return { ...song, parts, events: eventTableOf([...opening, ...moved]) };
}
