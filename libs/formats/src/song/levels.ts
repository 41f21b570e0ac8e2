import type { LossLog } from '../reports/reports.js';
import type { LEVEL_LOSSES } from './codes.js';
import { EventKind, EventTableBuilder } from './events.js';
import { type Instrument, isAudible, zoneMatches } from './instrument.js';
import type { SongMessage } from './messages.js';
import { instrumentsByRow } from './notes.js';
import type { Device, Song } from './song.js';

/** How a device turns velocity and master volume into loudness. Volume and expression follow `controllerGain` on all. */
export interface LevelLaw {
  /** Amplitude is `(velocity / 127) ** velocityExponent`. */
  velocityExponent: number;
  /** 0 to 16383, until the song sets it. */
  defaultMasterVolume: number;
  /** What wavetable voices and clips get back from the velocity and master attenuation, never passing full scale. */
  sampleBoost: number;
  /** Whether a change of master volume reaches notes that already sound. */
  masterReachesHeldNotes: boolean;
}

export const FULL_MASTER_VOLUME = 16383;

/** A chip's seven-bit master volume on the scale of the `masterVolume` message. `value >> 7` gives it back. */
export function masterVolumeOf(sevenBit: number): number {
  return sevenBit * 129;
}

function chipLaw(defaultMasterVolume: number): LevelLaw {
  return {
    velocityExponent: 1,
    defaultMasterVolume: masterVolumeOf(defaultMasterVolume),
    sampleBoost: 10 ** (12 / 20),
    masterReachesHeldNotes: false,
  };
}

/** The MA-5 and MA-7 are taken to follow the MA-3: no source describes their laws. */
export const LEVEL_LAWS: Readonly<Record<Device, LevelLaw>> = {
  gm: { velocityExponent: 2, defaultMasterVolume: FULL_MASTER_VOLUME, sampleBoost: 1, masterReachesHeldNotes: true },
  ma1: chipLaw(76),
  ma2: chipLaw(127),
  ma3: chipLaw(45),
  ma5: chipLaw(45),
  ma7: chipLaw(45),
};

/** The amplitude of a volume or expression controller: 40 log10(value / 127) dB. */
export function controllerGain(value: number): number {
  return (value / 127) ** 2;
}

/** The amplitude of a master volume of 0 to 16383. */
export function masterGain(masterVolume: number): number {
  return (masterVolume / FULL_MASTER_VOLUME) ** 2;
}

/**
 * The amplitude that velocity and master volume give a note. `boosted` is for clips and for the file's own wavetable
 * voices; built-in sounds are substitutes with levels of their own, and take no boost.
 */
export function noteGain(device: Device, velocity: number, masterVolume: number, boosted: boolean = false): number {
  const law = LEVEL_LAWS[device];
  const gain = (velocity / 127) ** law.velocityExponent * masterGain(masterVolume);
  return boosted ? Math.min(1, gain * law.sampleBoost) : gain;
}

/** Whether one of the file's own wavetable voices plays this note. */
export function playsWavetable(instrument: Instrument, key: number, velocity: number): boolean {
  return instrument.zones.some((zone) => zone.voice.kind === 'wavetable' && zoneMatches(zone, key, velocity));
}

/** A note or clip, with its amplitude at its own velocity and at the highest. */
interface Level {
  row: number;
  boosted: boolean;
  gain: number;
  ceiling: number;
}

function measureLevels(song: Song): { levels: Level[]; changesUnderHeldNotes: number } {
  const { events, device } = song;
  const { defaultMasterVolume } = LEVEL_LAWS[device];
  const instruments = instrumentsByRow(song);
  const levels: Level[] = [];
  let [master, heldUntil, changesUnderHeldNotes] = [defaultMasterVolume, 0, 0];
  for (let row = 0; row < events.length; row++) {
    const kind = events.kind[row];
    if (kind === EventKind.Message) {
      const message = song.messages[events.data1[row]];
      if (message.type === 'reset') master = defaultMasterVolume;
      if (message.type !== 'masterVolume') continue;
      if (message.value !== master && events.tick[row] < heldUntil) changesUnderHeldNotes++;
      master = message.value;
    } else if (kind === EventKind.Note || kind === EventKind.Clip) {
      const [instrument, velocity] = [song.instruments[instruments[row]], events.data2[row]];
      if (kind === EventKind.Note && !isAudible(instrument.role)) continue;
      const boosted = kind === EventKind.Clip || playsWavetable(instrument, events.data1[row], velocity);
      const gain = noteGain(device, velocity, master, boosted);
      levels.push({ row, boosted, gain, ceiling: Math.max(gain, noteGain(device, 127, master)) });
      heldUntil = Math.max(heldUntil, events.tick[row] + events.duration[row]);
    }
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

/**
 * The song for another device, with the same balance between its notes. Between General MIDI and a chip, master volume
 * is folded into the velocities and the loudest setting becomes full scale, because a chip's master volume is headroom.
 * Call it while the chip's wavetable voices are in the song: before baking them, or after making them.
 */
export function translateLevels(song: Song, device: Device, log?: LossLog): Song {
  const losses: LossLog<keyof typeof LEVEL_LOSSES> | undefined = log;
  if (song.device === device) return song;
  const [from, to] = [LEVEL_LAWS[song.device], LEVEL_LAWS[device]];
  if (song.device !== 'gm' && device !== 'gm') {
    const sameDefault = from.defaultMasterVolume === to.defaultMasterVolume;
    return { ...(sameDefault ? song : withMasterVolume(song, from.defaultMasterVolume, true)), device };
  }
  const { levels, changesUnderHeldNotes } = measureLevels(song);
  const fullScale = levels.reduce((highest, level) => Math.max(highest, level.ceiling), 0) || 1;
  const unboosted = ({ gain, boosted }: Level): number => gain / fullScale / (boosted ? to.sampleBoost : 1);
  // Under the boost only the lowest velocities would be of use, so the master volume takes as much as it can.
  const loudest = levels.reduce((highest, level) => Math.max(highest, unboosted(level)), 0);
  const isBoosted = to.sampleBoost > 1 && loudest > 0 && levels.some(({ boosted }) => boosted);
  const master = isBoosted ? masterVolumeOf(Math.ceil(127 * Math.sqrt(loudest))) : FULL_MASTER_VOLUME;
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
  const stated = master === to.defaultMasterVolume ? undefined : master;
  return { ...withMasterVolume({ ...song, events: { ...song.events, data2 } }, stated, false), device };
}
