import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { mixedToMono, readSong } from '#formats';
import { decodeWave, renderPcm, resampleSignal, signalsOf } from '#render';
import { FIDELITY_RATE, loudnessSpectra, sharedLoudness } from '#transcode';
import { CORPUS_DIR } from './corpus.js';

const RECORDINGS_DIR = join(CORPUS_DIR, '../recordings');
const CACHE_DIR = join(tmpdir(), 'carillon-recordings');
const SECONDS = 20;
// prettier-ignore
const SET_ASIDE = [
  'BrilliantSnow', 'SolidSoda', 'BusinessBounce', 'J-Walk', 'SitarTablas', 'SpanishFeeling', 'Foppery', 'GuitarMan',
  'SambaSoul1984',
];

/**
 * The SMAF songs that Yamaha published recordings of. Time `t` of a song is at `offset + speed * t` in its recording.
 * No figure is fitted to the third that is `setAside`, so those show whether a law holds.
 */
export function recordedSongs() {
  const [, ...lines] = readFileSync(join(RECORDINGS_DIR, 'pairs.tsv'), 'utf8').split('\n').filter(Boolean);
  return lines.map((line) => {
    const [name, chip, offset, speed] = line.split('\t');
    const read = (extension) => new Uint8Array(readFileSync(join(RECORDINGS_DIR, `${name}.${extension}`)));
    return { name, chip, offset: Number(offset), speed: Number(speed), setAside: SET_ASIDE.includes(name), read };
  });
}

/** The start of a recording in mono, on its song's clock. */
export async function alignedRecording({ read, offset, speed }) {
  const coded = { sampleRate: 0, channels: 0, frames: 0, data: { coding: 'mp3', bytes: read('mp3') } };
  const wave = mixedToMono(await decodeWave(coded));
  const [signal] = signalsOf(wave);
  const first = Math.round(offset * wave.sampleRate);
  const frames = Math.min(signal.length - first, Math.round(SECONDS * speed * wave.sampleRate));
  const played = Float32Array.from({ length: frames }, (_, frame) => signal[first + frame] ?? 0);
  return resampleSignal(played, wave.sampleRate * speed, FIDELITY_RATE);
}

/** Decoding costs more than rendering, so the spectra are kept, under a hash of all that they depend on. */
async function recordedSpectra(pair) {
  const recipe = [pair.offset, pair.speed, SECONDS, FIDELITY_RATE, alignedRecording, loudnessSpectra].join();
  const path = join(CACHE_DIR, createHash('sha256').update(pair.read('mp3')).update(recipe).digest('hex'));
  if (!existsSync(path)) {
    mkdirSync(CACHE_DIR, { recursive: true });
    writeFileSync(`${path}.${process.pid}`, loudnessSpectra(await alignedRecording(pair), FIDELITY_RATE));
    renameSync(`${path}.${process.pid}`, path);
  }
  return new Float32Array(new Uint8Array(readFileSync(path)).buffer);
}

/** The fidelity of our dry rendering to the first 20 s of the recording. */
export async function scoreRecording(pair) {
  const options = { rate: FIDELITY_RATE, channels: 1, effects: false, duration: SECONDS };
  const [ours] = (await renderPcm(readSong(pair.read('mmf')), options)).channels;
  return sharedLoudness(await recordedSpectra(pair), loudnessSpectra(ours, FIDELITY_RATE));
}
