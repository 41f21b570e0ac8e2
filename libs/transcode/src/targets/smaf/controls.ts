import {
  ChannelState,
  EventKind,
  eventsOf,
  EventTableBuilder,
  foldSustainPedal,
  MidiController as Controller,
  parameterSelection,
  Rpn,
  selectsParameter,
  type Song,
} from '#formats';
import { thinControllers } from '../../fitting/index.js';
import type { Losses } from '../../codes.js';

const MAX_BEND_RANGE = 24;
/** Modulation, volume, pan, expression, and the three that silence or reset a channel. */
const OBEYED = new Set([1, 7, 10, 11, 120, 121, 123]);

/**
 * Leaves a General MIDI song with the controllers that a chip obeys. The pedal becomes note lengths, since the chip's
 * own holds only some voices.
 */
export function withChipControls(source: Song, intervalMs: number, losses: Losses): Song {
  if (source.device !== 'gm') return source;
  const song = foldSustainPedal(source);
  const parts = song.parts.map(() => new ChannelState());
  const events = new EventTableBuilder(song.events.length);
  for (const event of eventsOf(song.events)) {
    const { tick, kind, data1, data2 } = event;
    if (kind !== EventKind.Control) {
      events.addEvent(event);
      continue;
    }
    const part = parts[event.part];
    part.apply(event);
    const entered = data1 === Controller.DataMsb ? part.selected : undefined;
    if (OBEYED.has(data1)) events.addEvent(event);
    else if (entered === Rpn.BendRange) {
      for (const control of parameterSelection(entered)) events.add(tick, kind, event.part, ...control);
      events.addEvent({ ...event, data2: Math.min(MAX_BEND_RANGE, data2) });
    } else if (data1 !== Controller.DataLsb && !selectsParameter(data1)) {
      losses.add(
        'smaf-controllers-dropped',
        'Effect sends, fine tuning and other controllers that the chip ignores were dropped',
      );
    }
  }
  return thinControllers({ ...song, events: events.finish() }, intervalMs, losses);
}
