// Settings of a sound module that notes and plain controllers can carry instead, for players that lack them.
import { ChannelState } from '../channel-state.js';
import {
  type ControlChange,
  Controller,
  DrumSetting,
  entersData,
  parameterSelection,
  Rpn,
  setsDrumLevel,
} from '../controllers.js';
import { EventKind, eventsOf, EventTableBuilder, mapEvents, type SongEvent } from '../events.js';
import type { Role } from '../instrument.js';
import { instrumentsByRow } from '../notes.js';
import type { SongMessage } from '../messages.js';
import type { Song } from '../song.js';
import { transposedEvent } from './transpose.js';

/** What is in force for an event, once it has happened. */
export interface Setting {
  row: number;
  channel: ChannelState;
  role: Role;
  /** Master coarse tuning, in semitones. */
  masterShift: number;
  /** The parameter that the event enters data for. */
  entered?: number;
}

/** `mapEvents` for the events of parts, with the state that each meets. */
export function mapInState(song: Song, change: (event: SongEvent, setting: Setting) => SongEvent | undefined): Song {
  const playing = instrumentsByRow(song);
  let [channels, masterShift] = [[] as ChannelState[], 0];
  const events = mapEvents(song.events, (event, row) => {
    if (event.kind === EventKind.Message) {
      const message = song.messages[event.data1];
      if (message.type === 'reset') [channels, masterShift] = [[], 0];
      if (message.type === 'masterTuning' && message.range === 'coarse') masterShift = Math.round(message.cents / 100);
      return event;
    }
    const channel = (channels[event.part] ??= new ChannelState(song.device));
    channel.apply(event);
    const entered = event.kind === EventKind.Control && entersData(event.data1) ? channel.selected : undefined;
    return change(event, { row, channel, role: song.instruments[playing[row]].role, masterShift, entered });
  });
  return { ...song, events };
}

/** Whether any part sets a controller to a value that `holds` accepts. */
export function usesController({ events }: Song, controller: number, holds: (value: number) => boolean): boolean {
  const { kind, data1, data2 } = events;
  for (let row = 0; row < events.length; row++) {
    if (data1[row] === controller && kind[row] === EventKind.Control && holds(data2[row])) return true;
  }
  return false;
}

export function isMasterShift(message: SongMessage): boolean {
  return message.type === 'masterTuning' && message.range === 'coarse';
}

/** Moves the module's coarse tuning into that of each melodic part, and leaves the keys as they are. */
export function withMasterShiftInParts(song: Song): Song {
  if (!song.messages.some(isMasterShift)) return song;
  const tunings = new Map<number, { semitones: number; selected: number }>();
  const ownEntries = new Set<number>();
  mapInState(song, (event, { row, channel, role, masterShift, entered }) => {
    if (entered === Rpn.CoarseTuning) ownEntries.add(row);
    const semitones = channel.transposition + (role === 'melodic' ? masterShift : 0);
    if (event.kind === EventKind.Note) tunings.set(row, { semitones, selected: channel.selected });
    return event;
  });
  const [events, sent] = [new EventTableBuilder(), new Map<number, number>()];
  for (const [row, event] of [...eventsOf(song.events)].entries()) {
    const message = event.kind === EventKind.Message ? song.messages[event.data1] : undefined;
    if (message?.type === 'reset') sent.clear();
    const tuning = tunings.get(row);
    if (tuning && tuning.semitones !== (sent.get(event.part) ?? 0)) {
      const data: ControlChange = [Controller.DataMsb, Math.max(0, Math.min(127, 64 + tuning.semitones))];
      // The song's later data is for the parameter that it had selected.
      for (const change of [...parameterSelection(Rpn.CoarseTuning), data, ...parameterSelection(tuning.selected)])
        events.add(event.tick, EventKind.Control, event.part, ...change);
      sent.set(event.part, tuning.semitones);
    }
    if (!ownEntries.has(row) && !(message && isMasterShift(message))) events.addEvent(event);
  }
  return { ...song, events: events.finish() };
}

/** Moves coarse tuning, of the parts and of the whole module, into the keys. */
export function withTransposedKeys(song: Song): Song {
  const isShift = song.messages.map(isMasterShift);
  const mayShift = isShift.includes(true) || usesController(song, Controller.RpnLsb, (low) => low === Rpn.CoarseTuning);
  if (!mayShift) return song;
  const moved = mapInState(song, (event, { channel, role, masterShift, entered }) => {
    if (entered === Rpn.CoarseTuning) return undefined;
    return role === 'melodic' ? transposedEvent(event, channel.transposition + masterShift) : event;
  });
  const events = mapEvents(moved.events, (event) =>
    event.kind === EventKind.Message && isShift[event.data1] ? undefined : event,
  );
  return { ...moved, events };
}

/** Moves the levels of single drums into their velocities, which follow the same law. */
export function withDrumLevelsInVelocities(song: Song): Song {
  if (!usesController(song, Controller.NrpnMsb, (high) => high === DrumSetting.Level)) return song;
  return mapInState(song, (event, { channel, role, entered }) => {
    if (entered !== undefined && setsDrumLevel(entered)) return undefined;
    if (event.kind !== EventKind.Note || role !== 'drums') return event;
    const data2 = Math.ceil((event.data2 * (channel.drumSetting(DrumSetting.Level, event.data1) ?? 127)) / 127);
    return data2 > 0 ? { ...event, data2 } : undefined;
  });
}

/** Moves the depth of modulation into the wheel, as far as that goes. */
export function withDepthInModulation(song: Song): Song {
  if (!usesController(song, Controller.RpnLsb, (low) => low === Rpn.ModulationDepth)) return song;
  return mapInState(song, (event, { channel, entered }) => {
    const isWheel = event.kind === EventKind.Control && event.data1 === Controller.Modulation;
    if (!isWheel && entered !== Rpn.ModulationDepth) return event;
    const data2 = Math.min(127, Math.round(channel.controllers[Controller.Modulation] * channel.modulationScale));
    return { ...event, data1: Controller.Modulation, data2 };
  });
}
