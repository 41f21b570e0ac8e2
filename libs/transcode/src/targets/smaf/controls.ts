import { EventKind, eventsOf, EventTableBuilder, instrumentsByRow, type Song } from '#formats';
import type { Losses } from '../../codes.js';
import { foldSustainPedal, thinControllers } from '../../fitting/index.js';

const [DATA_ENTRY, DATA_LSB, NRPN_LSB, NRPN_MSB, RPN_LSB, RPN_MSB, RESET_CONTROLLERS] = [6, 38, 98, 99, 100, 101, 121];
const [BEND_RANGE, COARSE_TUNING, NO_RPN] = [0, 2, 0x3fff];
const MAX_BEND_RANGE = 24;
/** Modulation, volume, pan, expression, and the three that silence or reset a channel. */
const OBEYED = new Set([1, 7, 10, 11, 120, RESET_CONTROLLERS, 123]);
const SELECTS_PARAMETER = new Set([NRPN_LSB, NRPN_MSB, RPN_LSB, RPN_MSB, DATA_LSB]);

function selectedAfter(rpn: number, controller: number, value: number): number {
  if (controller === RPN_MSB) return (value << 7) | (rpn & 0x7f);
  if (controller === RPN_LSB) return (rpn & ~0x7f) | value;
  return controller === NRPN_MSB || controller === NRPN_LSB || controller === RESET_CONTROLLERS ? NO_RPN : rpn;
}

/**
 * Leaves a General MIDI song with the controllers that a chip obeys. The pedal becomes note lengths, since the chip's
 * own holds only some voices, and coarse tuning becomes keys.
 */
export function withChipControls(source: Song, intervalMs: number, losses: Losses): Song {
  if (source.device !== 'gm') return source;
  const song = foldSustainPedal(source);
  const instruments = instrumentsByRow(song);
  const parts = song.parts.map(() => ({ rpn: NO_RPN, transposition: 0 }));
  const events = new EventTableBuilder(song.events.length);
  let row = 0;
  for (const event of eventsOf(song.events)) {
    const { tick, kind, data1, data2 } = event;
    const [part, isMelodic] = [parts[event.part], song.instruments[instruments[row++]]?.role === 'melodic'];
    if (kind !== EventKind.Control) {
      const isMoved = kind === EventKind.Note && isMelodic;
      events.addEvent(isMoved ? { ...event, data1: Math.max(0, Math.min(127, data1 + part.transposition)) } : event);
      continue;
    }
    part.rpn = selectedAfter(part.rpn, data1, data2);
    if (OBEYED.has(data1)) events.addEvent(event);
    else if (data1 === DATA_ENTRY && part.rpn === COARSE_TUNING) part.transposition = data2 - 64;
    else if (data1 === DATA_ENTRY && part.rpn === BEND_RANGE) {
      for (const [controller, value] of [
        [RPN_MSB, 0],
        [RPN_LSB, 0],
        [DATA_ENTRY, Math.min(MAX_BEND_RANGE, data2)],
      ]) {
        events.add(tick, kind, event.part, controller, value);
      }
    } else if (!SELECTS_PARAMETER.has(data1)) {
      losses.add(
        'smaf-controllers-dropped',
        'Effect sends, fine tuning and other controllers that the chip ignores were dropped',
      );
    }
  }
  return thinControllers({ ...song, events: events.finish() }, intervalMs, losses);
}
