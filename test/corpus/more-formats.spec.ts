import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from '@jest/globals';
import {
  alignToBars,
  EventKind,
  inspect,
  isAudible,
  MidiController,
  notesOf,
  parseFile,
  readSong,
  Rpn,
} from '#formats';
import { convert, findMelody, TranscodeError, validate } from '#transcode';
import { CORPUS_DIR, corpusFiles, MORE_CORPUS_DIR, sampleOf } from '../support/corpus.js';

const rows = corpusFiles(MORE_CORPUS_DIR);
const [readable, protectedOnes] = ['reads', 'protected'].map((kind) => rows.filter((row) => row.expect === kind));
const named = (files) => files.map((row) => [row.file, row]);
const input = (name) => readFileSync(join(CORPUS_DIR, '../inputs/files', name));

describe('the further corpus against its expected.tsv', () => {
  it('has files to read and to refuse, and no others', () => {
    expect([readable.length > 40, protectedOnes.length > 10]).toEqual([true, true]);
    expect(readable.length + protectedOnes.length).toBe(rows.length);
  });

  it.each(named(readable))('reads %s, and writes it back', (_, row) => {
    const { format, variant, noteCount, durationMs, metadata, rights, diagnostics } = inspect(row.read());
    expect([format, variant, noteCount, metadata.title]).toEqual([row.format, row.kind, row.notes, row.title]);
    expect(Math.abs(durationMs - (row.durationMs ?? durationMs))).toBeLessThanOrEqual(5);
    expect(rights.noTransfer).toBe(row.tags.includes('no-copy'));
    expect(diagnostics.filter(({ severity }) => severity !== 'info')).toEqual([]);
    const file = parseFile(row.read());
    expect(file.song.clips.length > 0).toBe(row.tags.includes('adpcm'));
    expect(file.format.write(file.document)).toEqual(row.read());
  });

  it.each(named(protectedOnes))('refuses %s by name', (_, row) => {
    const message = expect.stringMatching(row.format === 'rmf' ? /RMF/ : /OMA DRM/);
    expect(() => parseFile(row.read())).toThrow(expect.objectContaining({ code: 'protected', message }));
  });
});

describe('the small inputs', () => {
  it.each([
    ['ode.dm', 'smf', 121, 'MThd'],
    ['green.dm', 'smaf', 82, 'MMMD'],
  ])('%s is the restricted file inside', async (name, format, noteCount, signature) => {
    const restricted = { format, noteCount, rights: { noTransfer: true } };
    expect(inspect(input(name))).toMatchObject(restricted);
    const { bytes } = await convert(input(name), format);
    expect(Buffer.from(bytes).toString('latin1', 0, 4)).toBe(signature);
    expect(inspect(bytes)).toMatchObject(restricted);
  });

  it.each([
    ['t-flipper.fmf', 'flipper', [72, 76, 79, 84]],
    ['t-emelody.emy', 'emelody', [72, 76, 79, 84]],
    ['t-composer.rtttl', 'composer', [84, 88, 92, 96]],
  ])('%s is read', (name, format, keys) => {
    const found = inspect(input(name), { notes: true });
    expect([found.format, found.notes.map(({ key }) => key)]).toEqual([format, keys]);
  });
});

describe('wild files', () => {
  const isWild = (row) => row.origin === 'wild' && row.expect === 'reads' && row.notes > 0;
  const wild = named(sampleOf([...corpusFiles(), ...rows].filter(isWild), 3));
  const total = (losses, codes) => losses.reduce((sum, { code, count }) => sum + (codes.includes(code) ? count : 0), 0);
  const heard = (song) =>
    notesOf(song).filter(
      ({ role, tick }) => isAudible(role) && tick >= song.startTick && tick < (song.stopTick ?? Infinity),
    );

  /** Undefined where the file has nothing that the target can play. */
  async function through(row, target) {
    const result = await convert(row.read(), target).catch((error) => {
      if (!(error instanceof TranscodeError) || error.code !== 'nothing-to-convert') throw error;
    });
    if (result)
      expect(validate(result.bytes, target).diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
    return result && { losses: result.losses, song: readSong(result.bytes) };
  }

  it.each(wild)('%s keeps its notes through mfi', async (_, row) => {
    const [source, result] = [readSong(row.read()), await through(row, 'mfi')];
    if (!result) return expect(heard(source)).toEqual([]);
    const [before, after] = [heard(source), heard(result.song)];
    const changes = ['overlaps-removed', 'drums-replaced', 'octave-moved', 'parts-dropped', 'legato-retriggered'];
    const excused = total(result.losses, changes);
    expect(Math.abs(after.length - before.length)).toBeLessThanOrEqual(excused);
    // Each pitched note has one of its key within 10 ms. Transposition and wide glides move into the keys.
    const startMs = before[0].startMs - after[0].startMs;
    const found = new Set(after.map((note) => `${note.key} ${Math.round((note.startMs + startMs) / 10)}`));
    const isKept = ({ key, startMs: ms }) =>
      [-1, 0, 1].some((step) => found.has(`${key} ${Math.round(ms / 10) + step}`));
    const missing = before.filter((note) => note.role === 'melodic' && !isKept(note));
    if (!isRetuned(source) && total(result.losses, ['legato-retriggered']) === 0)
      expect(missing.length).toBeLessThanOrEqual(excused + total(result.losses, ['ticks-rounded']));
  });

  it.each(wild)('%s keeps its melody through ota', async (_, row) => {
    const [melody, result] = [findMelody(alignToBars(readSong(row.read()))), await through(row, 'ota')];
    if (!result) return expect(melody).toEqual([]);
    const keys = notesOf(result.song).map(({ key }) => key);
    expect(keys.length).toBe(melody.length - total(result.losses, ['tune-cut', 'short-notes-dropped']));
    const octave = total(result.losses, ['octave-moved']) > 0 ? 12 : 128;
    let next = 0;
    for (const { key } of melody) if (key % octave === keys[next] % octave) next++;
    expect(next).toBe(keys.length);
  });
});

/** Whether a song transposes itself. */
function isRetuned({ events, messages }) {
  const selectsCoarseTuning = events.kind.some(
    (kind, row) =>
      kind === EventKind.Control &&
      events.data1[row] === MidiController.RpnLsb &&
      events.data2[row] === Rpn.CoarseTuning,
  );
  return selectsCoarseTuning || messages.some(({ type }) => type === 'masterTuning');
}
