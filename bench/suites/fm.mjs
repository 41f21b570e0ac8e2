// Real SMAF files through the whole synthesizer, with the SIMD kernel and with its plain TypeScript reference,
// and with the SIMD kernel computing every note, repeated or not.
// There is no bank, so that only the files' own voices and waves sound; all but the FM kernel is the same on both sides.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { notesOf, readSong } from '#formats';
import { CHIP_SAMPLE_RATE, Synthesizer, YamahaChip } from '#render';
import { takeSimdFmKernel, withoutRecorder } from '../../dist/libs/render/src/fm/kernel.js';
import { ReferenceFmKernel } from '../../dist/libs/render/src/fm/reference-kernel.js';
import { cpuSeconds, interleave } from '../measure.mjs';

const CORPUS = process.env.CORPUS_DIR ?? fileURLToPath(new URL('../../../shared/corpus', import.meta.url));
const SONGS = 12;
const LONGEST_MS = 30_000;
const ROUNDS = 5;

function isMostlyFourOperator(song) {
  const fourOperator = song.instruments.map(({ zones }) =>
    zones.some(({ voice }) => voice.kind === 'fm' && voice.algorithm > 1),
  );
  const notes = notesOf(song);
  return notes.filter(({ instrument }) => fourOperator[instrument]).length > notes.length / 2;
}

/** Evenly spaced among the wild files where most notes are on instruments with four-operator voices. */
function fourOperatorSongs() {
  if (!existsSync(CORPUS)) throw new Error('set CORPUS_DIR to the corpus');
  const [header, ...rows] = readFileSync(join(CORPUS, 'expected.tsv'), 'utf8')
    .split('\n')
    .map((line) => line.split('\t'));
  const cell = (row, column) => row[header.indexOf(column)];
  const songs = rows
    .filter(
      (row) => cell(row, 'format') === 'smaf' && cell(row, 'origin') === 'wild' && cell(row, 'expect') === 'reads',
    )
    .map((row) => readSong(readFileSync(join(CORPUS, cell(row, 'file')))))
    .filter(isMostlyFourOperator);
  return songs.filter((_, index) => index % Math.ceil(songs.length / SONGS) === 0);
}

async function play(songs, createKernel) {
  let frames = 0;
  for (const song of songs) {
    const chip = new YamahaChip(song, CHIP_SAMPLE_RATE, createKernel);
    const options = { sampleRate: CHIP_SAMPLE_RATE, chip, effects: false, durationMs: LONGEST_MS, tailMs: 0 };
    const synthesizer = await Synthesizer.create(song, options);
    for (let block; (block = synthesizer.render());) frames += block.left.length;
    chip.close();
  }
  return frames / CHIP_SAMPLE_RATE;
}

export default async function* fm() {
  const songs = fourOperatorSongs();
  const simd = () => play(songs, takeSimdFmKernel);
  const plain = () => play(songs, () => new ReferenceFmKernel());
  const everyNote = () => play(songs, () => withoutRecorder(takeSimdFmKernel()));
  const played = await simd();
  await plain();
  const seconds = await interleave(
    { simd: () => cpuSeconds(simd), everyNote: () => cpuSeconds(everyNote), plain: () => cpuSeconds(plain) },
    ROUNDS,
  );
  yield {
    work: `${songs.length} SMAF files that use four-operator FM`,
    against: 'our plain TypeScript reference',
    ours: `${Math.round(played / seconds.simd)}x real time`,
    peer: `${Math.round(played / seconds.plain)}x real time`,
    ratio: seconds.plain / seconds.simd,
    atLeast: 4,
  };
  yield {
    work: 'The same',
    against: 'computing repeated notes again',
    ours: `${Math.round(played / seconds.simd)}x real time`,
    peer: `${Math.round(played / seconds.everyNote)}x real time`,
    ratio: seconds.everyNote / seconds.simd,
    atLeast: 1,
  };
}
