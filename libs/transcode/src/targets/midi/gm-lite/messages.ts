import {
  ChannelState,
  EventKind,
  FULL_MASTER_VOLUME,
  instrumentsByRow,
  mapEvents,
  MidiController,
  Rpn,
  selectsParameter,
  type Song,
  type SongEvent,
  type SongMessage,
} from '#formats';
import type { Losses } from '../../../codes.js';
import { CONTROLLERS } from './sound-set.js';

/** Follows the settings that GM Lite lacks and that a note can carry instead: coarse tuning and master volume. */
class CarriedSettings {
  master = FULL_MASTER_VOLUME;
  private masterShift = 0;
  private readonly parts = new Map<number, ChannelState>();

  shiftOf(part: number): number {
    return this.masterShift + (this.parts.get(part)?.transposition ?? 0);
  }

  /** True if the message is now accounted for. */
  takeMessage(message: SongMessage): boolean {
    if (message.type === 'reset') {
      [this.master, this.masterShift] = [FULL_MASTER_VOLUME, 0];
      this.parts.clear();
    } else if (message.type === 'masterVolume') this.master = message.value;
    else if (message.type === 'masterTuning' && message.range === 'coarse') this.masterShift = message.cents / 100;
    else return false;
    return true;
  }

  /** True for data entry to a parameter that is neither carried nor the bend range. */
  losesControl(event: SongEvent): boolean {
    const state = this.parts.get(event.part) ?? new ChannelState();
    this.parts.set(event.part, state);
    state.apply(event);
    return (
      event.data1 === MidiController.DataMsb && state.selected !== Rpn.CoarseTuning && state.selected !== Rpn.BendRange
    );
  }
}

function loudestMaster({ events, messages }: Song): number {
  const settings = new CarriedSettings();
  let loudest = 1;
  events.kind.forEach((kind, row) => {
    if (kind === EventKind.Message) settings.takeMessage(messages[events.data1[row]]);
    else if (kind === EventKind.Note) loudest = Math.max(loudest, settings.master);
  });
  return loudest;
}

/**
 * Drops the messages that GM Lite 3.2 and 3.3 do not have. Transposition moves into the keys, master volume into the
 * velocities, and every reset becomes GM1 System On. The selection of parameters is left for `withPitchBends`.
 */
export function withGmLiteMessages(song: Song, losses: Losses, profile: string = 'GM Lite'): Song {
  const [settings, loudest, playing] = [new CarriedSettings(), loudestMaster(song), instrumentsByRow(song)];
  const counts = { controllers: 0, pressures: 0, exclusives: 0, folded: 0 };
  const events = mapEvents(song.events, (event, row) => {
    const { kind, part, data1, data2 } = event;
    if (kind === EventKind.Note) {
      const shift = song.instruments[playing[row]].role === 'melodic' ? settings.shiftOf(part) : 0;
      counts.folded += Number(settings.master !== loudest);
      const velocity = Math.max(1, Math.round((data2 * settings.master) / loudest));
      return { ...event, data1: Math.max(0, Math.min(127, Math.round(data1 + shift))), data2: velocity };
    }
    if (kind === EventKind.Message) {
      counts.exclusives += Number(!settings.takeMessage(song.messages[data1]));
      return song.messages[data1].type === 'reset' ? { ...event, data1: 0 } : undefined;
    }
    if (kind === EventKind.ChannelPressure || kind === EventKind.KeyPressure) return void counts.pressures++;
    if (kind !== EventKind.Control) return event;
    const isAllowed = CONTROLLERS.has(data1) || selectsParameter(data1);
    counts.controllers += Number(settings.losesControl(event) || !isAllowed);
    return isAllowed ? { ...event, data2: data1 >= MidiController.AllSoundOff ? 0 : data2 } : undefined;
  });
  losses.add('messages-dropped', `Controllers that ${profile} does not have were dropped`, counts.controllers);
  losses.add('messages-dropped', `Pressure was dropped, as ${profile} has none`, counts.pressures);
  losses.add('messages-dropped', 'Exclusives other than GM1 System On were dropped', counts.exclusives);
  losses.add('master-volume-folded', 'Notes carry the master volume in their velocity', counts.folded);
  return { ...song, events, messages: [{ type: 'reset', standard: 'gm' }] };
}
