import {
  Clock,
  DEFAULT_MICROS_PER_QUARTER,
  EventKind,
  MFI_TEMPO_RANGE,
  moveTicks,
  type Song,
  type TempoChange,
  type Timing,
} from '#formats';
import type { Losses } from '../../codes.js';

/** The coarsest is the usual one, and gives the smallest file. */
const TIMEBASES = [48, 96, 192];
const UNHEARD_MS = 3;

/** The nearest whole tempo, halved or doubled into range. */
function tempoFor(microsPerQuarter: number): number {
  let tempo = 60e6 / Math.max(1, microsPerQuarter);
  while (Math.round(tempo) > MFI_TEMPO_RANGE.fastest) tempo /= 2;
  while (Math.round(tempo) < MFI_TEMPO_RANGE.slowest) tempo *= 2;
  return Math.round(tempo);
}

/** MFi's tempos, each from the tick nearest to the time at which the song's changes. */
function timingAt(ticksPerQuarter: number, { tempos: stated }: Timing, clock: Clock): Timing {
  const tempos: TempoChange[] = [];
  let ms = 0;
  for (const change of [{ tick: 0, microsPerQuarter: DEFAULT_MICROS_PER_QUARTER }, ...stated]) {
    const microsPerQuarter = Math.round(60e6 / tempoFor(change.microsPerQuarter));
    const last = tempos.at(-1) ?? { tick: 0, microsPerQuarter };
    if (tempos.length > 0 && last.microsPerQuarter === microsPerQuarter) continue;
    const msPerTick = last.microsPerQuarter / 1000 / ticksPerQuarter;
    const ticks = Math.max(0, Math.round((clock.msAt(change.tick) - ms) / msPerTick));
    if (ticks === 0) tempos.pop();
    tempos.push({ tick: last.tick + ticks, microsPerQuarter });
    ms += ticks * msPerTick;
  }
  return { ticksPerQuarter, tempos, metrical: true };
}

/** Events keep their times and not their beats, so that a rounded tempo does not make the song drift. */
export function withMfiTiming(song: Song, losses: Losses): Song {
  const clock = new Clock(song.timing);
  const onsets = song.events.tick.filter((_, row) => song.events.kind[row] === EventKind.Note);
  const attempts = TIMEBASES.map((timebase) => {
    const timing = timingAt(timebase, song.timing, clock);
    const own = new Clock(timing);
    const move = (tick: number): number => Math.round(own.tickAt(clock.msAt(tick)));
    const moved = onsets.filter((tick) => Math.abs(own.msAt(move(tick)) - clock.msAt(tick)) > UNHEARD_MS).length;
    return { timing, move, moved };
  });
  const { timing, move, moved } = attempts.find((attempt) => attempt.moved === 0) ?? attempts[attempts.length - 1];
  losses.add('ticks-rounded', `Notes were moved by over ${UNHEARD_MS} ms, to the nearest tick`, moved);
  return { ...moveTicks(song, move), timing };
}
