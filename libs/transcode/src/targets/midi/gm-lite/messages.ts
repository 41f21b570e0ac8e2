import {
  ChannelState,
  EventKind,
  FULL_MASTER_VOLUME,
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

/** Follows the master volume, which GM Lite lacks and a note can carry instead, and the selected parameters. */
class CarriedSettings {
  master = FULL_MASTER_VOLUME;
  private readonly parts = new Map<number, ChannelState>();

  /** True if the message is now accounted for. */
  takeMessage(message: SongMessage): boolean {
    if (message.type === 'reset') {
      this.master = FULL_MASTER_VOLUME;
      this.parts.clear();
    } else if (message.type === 'masterVolume') this.master = message.value;
    else return false;
    return true;
  }

  /** True for data entry to a parameter other than the bend range. */
  losesControl(event: SongEvent): boolean {
    const state = this.parts.get(event.part) ?? new ChannelState();
    this.parts.set(event.part, state);
    state.apply(event);
    return event.data1 === MidiController.DataMsb && state.selected !== Rpn.BendRange;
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
 * Drops the messages that GM Lite 3.2 and 3.3 do not have. Master volume moves into the
 * velocities, and every reset becomes GM1 System On. The selection of parameters is left for `withPitchBends`.
 */
export function withGmLiteMessages(song: Song, losses: Losses, profile: string = 'GM Lite'): Song {
  const [settings, loudest] = [new CarriedSettings(), loudestMaster(song)];
  const counts = { controllers: 0, pressures: 0, exclusives: 0, folded: 0 };
  const events = mapEvents(song.events, (event) => {
    const { kind, data1, data2 } = event;
    if (kind === EventKind.Note) {
      counts.folded += Number(settings.master !== loudest);
      const velocity = Math.max(1, Math.round((data2 * settings.master) / loudest));
      return { ...event, data2: velocity };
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
