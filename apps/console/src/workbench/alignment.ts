type Onset = { key: number; startMs: number };

const NOTES_COMPARED = 48;
const MOST_CANDIDATES = 3000;
const TOLERANCE_MS = 60;

/**
 * Where in `source` the time 0 of `result` lies, given that the result plays `speed` times as fast and is expected at
 * `expectedMs`. A melody starts with its own first note, which may come bars after the song's, and in any octave.
 */
export function placeByNotes(result: Onset[], source: Onset[], speed: number, expectedMs: number): number {
  const slot = (key: number, ms: number): number => Math.round(ms / TOLERANCE_MS) * 12 + (((key % 12) + 12) % 12);
  const onsets = new Set(source.map(({ key, startMs }) => slot(key, startMs)));
  const opening = result.slice(0, NOTES_COMPARED);
  const matchesAt = (originMs: number): number =>
    opening.filter(({ key, startMs }) =>
      [-0.5, 0.5].some((side) => onsets.has(slot(key, originMs + startMs * speed + side * TOLERANCE_MS))),
    ).length;
  const candidates = source
    .filter(({ key, startMs }) => startMs >= expectedMs - TOLERANCE_MS && slot(key, 0) === slot(opening[0].key, 0))
    .slice(0, MOST_CANDIDATES)
    .map(({ startMs }) => startMs - opening[0].startMs * speed);
  let best = { ms: expectedMs, matches: 0 };
  for (const ms of candidates) {
    const matches = matchesAt(ms);
    // A tune comes round again, so a later place has to be clearly better.
    if (matches > best.matches * 1.15) best = { ms, matches };
  }
  return best.matches > matchesAt(expectedMs) * 1.15 || best.matches === opening.length ? best.ms : expectedMs;
}

export function peakOf(samples: Float32Array): number {
  let peak = 0;
  for (const sample of samples) peak = Math.max(peak, Math.abs(sample));
  return peak;
}

/** How long after `fromMs` the first sound comes, within 40 dB of the loudest. */
export function firstSoundMs(buffer: AudioBuffer, fromMs = 0): number {
  const samples = buffer.getChannelData(0).subarray(Math.max(0, Math.round((fromMs * buffer.sampleRate) / 1000)));
  const threshold = peakOf(samples) / 100;
  const first = samples.findIndex((sample) => Math.abs(sample) > threshold);
  return (1000 * Math.max(0, first)) / buffer.sampleRate;
}
