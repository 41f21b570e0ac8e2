import { createSong, EventKind, eventTableOf } from '#formats';

const TICKS_PER_BEAT = 480;
const SEMITONES = { C: 0, D: 2, E: 4, F: 5, G: 7, A: 9, B: 11 };

export const ticksOf = (beats) => Math.round(beats * TICKS_PER_BEAT);

function keyOf(name) {
  const [, letter, sharp, octave] = /^([A-G])(#?)(\d)$/.exec(name);
  return 12 * (Number(octave) + 1) + SEMITONES[letter] + sharp.length;
}

/** Reads `E4 C4+E4:1.5 -:2`: notes, chords and rests, each lasting a beat unless it says otherwise. */
export function line(text) {
  let beat = 0;
  return text
    .trim()
    .split(/[\s|]+/)
    .flatMap((word) => {
      const [names, length = '1'] = word.split(':');
      const start = beat;
      beat += Number(length);
      return names === '-'
        ? []
        : names.split('+').map((name) => ({ beat: start, beats: Number(length), key: keyOf(name) }));
    });
}

/** One lyric for each note of a line. A leading `/` starts a line, and `text(reading)` adds ruby. */
export function lyricsFor(notes, syllables) {
  return syllables.flatMap((syllable, index) => {
    if (syllable === '-') return [];
    const [, newLine, text, ruby] = /^(\/?)([^(]+)(?:\((.+)\))?$/.exec(syllable);
    return [{ tick: ticksOf(notes[index].beat), text, ...(ruby && { ruby }), ...(newLine && { starts: 'line' }) }];
  });
}

/** A song of `parts`, each `{name, instrument, notes, velocity, pan}`. */
export function arrange({ bpm, beatsPerBar = 4, parts, ...fields }) {
  const events = parts.flatMap(({ notes, velocity, pan = 64 }, part) => [
    { tick: 0, kind: EventKind.Instrument, part, data1: part, data2: 0, duration: 0 },
    { tick: 0, kind: EventKind.Control, part, data1: 10, data2: pan, duration: 0 },
    ...notes.map(({ beat, beats, key }) => ({
      tick: ticksOf(beat),
      kind: EventKind.Note,
      part,
      data1: key,
      data2: velocity + (beat % beatsPerBar === 0 ? 8 : 0),
      duration: ticksOf(beats) - 24,
    })),
  ]);
  return createSong({
    timing: {
      ticksPerQuarter: TICKS_PER_BEAT,
      tempos: [{ tick: 0, microsPerQuarter: Math.round(60e6 / bpm) }],
      metrical: true,
    },
    timeSignatures: [{ tick: 0, numerator: beatsPerBar, denominator: 4 }],
    events: eventTableOf(events),
    instruments: parts.map(({ instrument }) => instrument),
    parts: parts.map(({ name, instrument: { role } }, index) => ({
      name,
      role,
      channel: role === 'drums' ? 9 : index,
      instrument: index,
    })),
    ...fields,
  });
}
