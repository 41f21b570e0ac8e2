import {
  DRUM_CHANNEL,
  EventKind,
  gmInstrument,
  groupBy,
  instrumentsByRow,
  mapEvents,
  moveTicks,
  type Song,
  type SongEvent,
  trimToPlayed,
  withPitchBends,
} from '#formats';
import { analyseArrangement, rankParts } from '../../../analysis/index.js';
import { reducePolyphony, thinControllers } from '../../../fitting/index.js';
import type { Losses } from '../../../codes.js';
import type { TargetContext } from '../../../target.js';
import { asGeneralMidi, fitChannels, GM_CHANNELS, withoutNotesOf } from '../general-midi.js';
import { withoutOpeningResets } from '../opening.js';
import { withGmLiteMessages } from './messages.js';
import {
  DRUM_STAND_INS,
  FINEST_DIVISION,
  HIGHEST_DRUM,
  LOWEST_DRUM,
  MAX_NOTES,
  MAX_RHYTHM_NOTES,
  WIDEST_BEND_RANGE,
  YAMAHA_DRUM_STAND_INS,
} from './sound-set.js';

const BASS_CHANNEL = 2;
/** GM Lite 4.2 warns that dense controllers make a handset late. Steps this close are not heard as steps. */
const CONTROLLER_INTERVAL_MS = 8;

/** As fine a division as GM Lite allows, which leaves the set-up bar a tick for each setting. */
function withFinestDivision(song: Song, losses: Losses): Song {
  const old = song.timing.ticksPerQuarter;
  const ticksPerQuarter = old > FINEST_DIVISION ? FINEST_DIVISION : old * Math.floor(FINEST_DIVISION / old);
  const move = (tick: number): number => Math.round((tick * ticksPerQuarter) / old);
  const rounded = song.events.tick.filter((tick) => (tick * ticksPerQuarter) % old !== 0).length;
  losses.add('ticks-rounded', `Events were moved to the nearest of ${ticksPerQuarter} ticks a quarter note`, rounded);
  const tempos = song.timing.tempos.map((tempo) => ({ ...tempo, tick: move(tempo.tick) }));
  return { ...moveTicks(song, move), timing: { ...song.timing, ticksPerQuarter, tempos } };
}

/** Leaves only the sounds of General MIDI. `source` tells whose the drums beyond them are. */
export function withSoundSet(song: Song, source: Song, losses: Losses): Song {
  const isXg = source.messages.some((message) => message.type === 'reset' && message.standard === 'xg');
  const playing = instrumentsByRow(song);
  const standIns = isXg || source.device !== 'gm' ? YAMAHA_DRUM_STAND_INS : DRUM_STAND_INS;
  const varied = new Set<number>();
  const events = mapEvents(song.events, (event, row): SongEvent | undefined => {
    if (event.kind !== EventKind.Note) return event;
    const { role, program, bank } = song.instruments[playing[row]];
    if (role === 'drums' ? program > 0 : bank && (bank.lsb > 0 || bank.msb < 0x78)) varied.add(playing[row]);
    if (role !== 'drums' || (event.data1 >= LOWEST_DRUM && event.data1 <= HIGHEST_DRUM)) return event;
    const hasStandIn = event.data1 in standIns;
    losses.add('drums-replaced', `Drums outside the GM set were ${hasStandIn ? 'replaced by the nearest' : 'dropped'}`);
    return hasStandIn ? { ...event, data1: standIns[event.data1] } : undefined;
  });
  losses.add('variations-dropped', 'Variations and drum kits play as the standard sounds', varied.size);
  const instruments = song.instruments.map(({ role, program }) => gmInstrument(role === 'drums' ? 0 : program, role));
  return { ...song, events, instruments };
}

/** A key struck again ends there, and sounds on for as long as either note would have. */
export function withoutMultipleNotes(song: Song, losses: Losses): Song {
  const { kind, tick, part, data1 } = song.events;
  const duration = song.events.duration.slice();
  const [newest, dropped] = [new Map<number, number>(), new Set<number>()];
  for (let row = 0; row < kind.length; row++) {
    if (kind[row] !== EventKind.Note) continue;
    const before = newest.get(part[row] * 128 + data1[row]);
    newest.set(part[row] * 128 + data1[row], row);
    if (before === undefined || tick[before] + duration[before] <= tick[row]) continue;
    duration[row] = Math.max(duration[row], tick[before] + duration[before] - tick[row]);
    duration[before] = tick[row] - tick[before];
    if (duration[before] === 0) dropped.add(before);
    losses.add('overlaps-removed', 'Notes end where their key is struck again');
  }
  const events = mapEvents({ ...song.events, duration }, (event, row) => (dropped.has(row) ? undefined : event));
  return { ...song, events };
}

/** GM Lite 4.1.1 and 4.1.2: lower channels keep their voices longest, with the melody on 1 and the bass on 3. */
export function withRecommendedChannels(song: Song): Song {
  const { bass } = analyseArrangement(song);
  const order = rankParts(song).filter((part) => song.parts[part].role !== 'drums');
  const bassPlace = order.indexOf([...groupBy(bass, (note) => note.part).keys()][0]);
  if (bassPlace > 0) order.splice(BASS_CHANNEL, 0, ...order.splice(bassPlace, 1));
  const parts = song.parts.map((part, index) => {
    const place = order.indexOf(index);
    return { ...part, channel: place < 0 ? DRUM_CHANNEL : place + Number(place >= DRUM_CHANNEL) };
  });
  return { ...song, parts };
}

/** Fits a song to chapter 4 of GM Lite, but for the set-up bar. */
export async function fitGmLite(source: Song, context: TargetContext): Promise<Song> {
  const { losses } = context;
  const [still, vibrations] = withoutNotesOf(await asGeneralMidi(source, context), 'vibrator');
  losses.add('vibration-dropped', 'GM Lite has no vibrator', vibrations);
  const steps: ((song: Song) => Song)[] = [
    (song) => withoutOpeningResets(trimToPlayed(song, losses)),
    (song) => withFinestDivision(song, losses),
    (song) => withGmLiteMessages(song, losses),
    (song) => withSoundSet(song, source, losses),
    (song) => fitChannels(song, GM_CHANNELS, losses),
    (song) => withPitchBends(song, losses, { maxRange: WIDEST_BEND_RANGE, onlyBendRange: true }),
    (song) => thinControllers(song, CONTROLLER_INTERVAL_MS, losses),
    (song) => withoutMultipleNotes(song, losses),
    (song) => reducePolyphony(song, MAX_RHYTHM_NOTES, losses, (note) => Number(note.role === 'drums')),
    (song) => reducePolyphony(song, MAX_NOTES, losses),
    withRecommendedChannels,
  ];
  return steps.reduce((song, step) => step(song), still);
}
