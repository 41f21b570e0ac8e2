import type { DiagnosticLog } from '../reports/reports.js';
import type { LENGTH_DIAGNOSTICS } from './codes.js';
import { EventKind } from './events.js';
import { playingTimeMs } from './notes.js';
import type { Song } from './song.js';
import { Clock } from './timing.js';
import { silentTailOf } from './transforms/silence.js';

const HOUR_MS = 3_600_000;
/** No music waits this long for its next note, or goes this slowly on average. */
const LONGEST_WAIT_MS = 600_000;
const SLOWEST_MS_A_NOTE = 5000;

function spoken(ms: number): string {
  if (ms >= 2 * HOUR_MS) return `${Math.round(ms / HOUR_MS)} hours`;
  return ms >= 120_000 ? `${Math.round(ms / 60_000)} minutes` : `${Math.round(ms / 1000)} s`;
}

/** What shows that the length of a song's music comes from a damaged time or tempo, if anything does. */
function absurdityOf(song: Song, musicMs: number): string | undefined {
  const clock = new Clock(song.timing);
  const onsets = song.events.tick
    .filter((_, row) => song.events.kind[row] === EventKind.Note)
    .map((tick) => clock.msAt(tick));
  if (onsets.length === 0) return undefined;
  const lastWaitMs = clock.msAt(song.startTick) + musicMs - onsets[onsets.length - 1];
  const waitMs = onsets.reduce((most, ms, index) => Math.max(most, ms - (onsets[index - 1] ?? 0)), lastWaitMs);
  if (waitMs > LONGEST_WAIT_MS) return `with no new note for ${spoken(waitMs)}`;
  return musicMs / new Set(onsets).size > SLOWEST_MS_A_NOTE ? `with only ${onsets.length} notes` : undefined;
}

/** Reports a length that no author meant. */
export function checkLength(song: Song, diagnostics: DiagnosticLog<keyof typeof LENGTH_DIAGNOSTICS>): void {
  const tail = silentTailOf(song);
  if (tail) diagnostics.report('warning', 'silent-tail', 0, `The song ends with ${spoken(tail.ms)} of silence`);
  const musicMs = playingTimeMs(song) - (tail?.ms ?? 0);
  if (musicMs < HOUR_MS) return;
  const isDamaged = diagnostics.repaired || diagnostics.list().some(({ code }) => code === 'smf-data-byte');
  const sign = absurdityOf(song, musicMs) ?? (isDamaged ? 'and the file is irregular' : undefined);
  if (!sign) return;
  const message = `The song plays for ${spoken(musicMs)}, ${sign}: a time or a tempo in it must be damaged`;
  diagnostics.report('error', 'absurd-length', 0, message);
}
