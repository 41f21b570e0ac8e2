import { describe, expect, it } from '@jest/globals';
import { CarillonError, Clock, notesOf, parseFile, readSong } from '#formats';
import { convert, validate } from '#transcode';
import { corpusFiles, sampleOf, WHOLE_CORPUS } from '../support/corpus.js';

const TIMEOUT_MS = WHOLE_CORPUS ? 1_800_000 : 120_000;
/** The losses after which a note may be missing. */
const NOTE_LOSSES = ['smaf-notes-dropped', 'parts-dropped'];

const readable = corpusFiles().filter(({ expect: outcome, format }) => outcome === 'reads' && format !== 'dls');
const wild = readable.filter(({ origin }) => origin === 'wild');

it("judges SMAF files as Yamaha's MA-3 loader does", () => {
  const judged = readable.filter(({ format, kind }) => format === 'smaf' && kind !== 'phrase');
  const differing = judged.filter((row) => validate(row.read(), 'smaf-ma3').ok !== (row.ma3Loader === 'accepts'));
  expect(judged.length).toBeGreaterThan(800);
  expect(differing.map(({ file }) => file)).toEqual([]);
});

describe('conversion to SMAF', () => {
  it.each(['smaf', 'smaf-ma2', 'smaf-ma3', 'smaf-ma5'])(
    'gives files that pass %s, or a reason',
    async (target) => {
      const rows = sampleOf(wild, 3);
      const problems = [];
      let refused = 0;
      for (const row of rows) {
        try {
          const { diagnostics } = validate((await convert(row.read(), target)).bytes, target);
          problems.push(
            ...diagnostics
              .filter(({ severity }) => severity === 'error')
              .map(({ message }) => `${row.file}: ${message}`),
          );
        } catch (error) {
          if (!(error instanceof CarillonError) || error.code === 'unwritable') throw error;
          refused++;
        }
      }
      expect(problems).toEqual([]);
      expect(refused).toBeLessThanOrEqual(rows.length * 0.02);
    },
    TIMEOUT_MS,
  );

  /** The onsets of each key, in order. */
  function onsetsByKey(song) {
    const onsets = new Map();
    for (const { role, key, startMs } of notesOf(song)) {
      if (!onsets.has(`${role} ${key}`)) onsets.set(`${role} ${key}`, []);
      onsets.get(`${role} ${key}`).push(startMs);
    }
    return onsets;
  }

  it(
    'and back to SMF keeps every note, within 2 ms and a tick',
    async () => {
      const rows = sampleOf(
        wild.filter(({ format }) => format === 'smf'),
        12,
      );
      const problems = [];
      let excused = 0;
      for (const row of rows) {
        const source = parseFile(row.read());
        const there = await convert(source, 'smaf');
        const isExcused = there.losses.some(({ code }) => NOTE_LOSSES.includes(code));
        const back = readSong((await convert(there.bytes, 'smf')).bytes);
        const clock = new Clock(back.timing);
        const [before, after] = [source.song, back].map(onsetsByKey);

        const isNear = (ms, found) => {
          const tick = clock.tickAt(found);
          return Math.abs(found - ms) <= 2 + clock.msAt(tick + 1) - found;
        };
        for (const [name, onsets] of before) {
          const found = after.get(name) ?? [];
          if (found.length === 0 && isExcused) continue;
          if (found.length !== onsets.length)
            problems.push(`${row.file}: ${found.length} of ${onsets.length} notes of ${name}`);
          else if (!onsets.every((ms, index) => isNear(ms, found[index])))
            problems.push(`${row.file}: ${name} has moved`);
        }
        excused += Number(isExcused);
      }
      expect(problems.slice(0, 20)).toEqual([]);
      expect(excused).toBeLessThanOrEqual(Math.ceil(rows.length * 0.1));
    },
    TIMEOUT_MS,
  );
});
