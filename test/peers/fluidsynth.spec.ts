import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from '@jest/globals';
import { readSong } from '#formats';
import { renderPcm } from '#render';
import { loadBankFile } from '#render/node';
import { WHOLE_CORPUS } from '../support/corpus.js';

const SONGS = '/usr/share/games/openttd/baseset/openmsx';
const BANK = '/usr/share/sounds/sf2/TimGM6mb.sf2';
const RATE = 44100;
const WINDOW = RATE / 10;
const SECONDS = WHOLE_CORPUS ? 900 : 30;

const folder = mkdtempSync(join(tmpdir(), 'carillon-fluidsynth-'));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

/** FluidSynth's dry rendering at unity gain, interleaved. It stops when `head` has had enough. */
function fluidsynth(file) {
  const output = join(folder, 'output.raw');
  const script = `fluidsynth -niq -z 8192 -r ${RATE} -R0 -C0 -g 1 -T raw -O float -F - "$1" "$2" | head -c $3 > "$4"`;
  execFileSync('sh', ['-c', script, 'sh', BANK, file, `${SECONDS * RATE * 8}`, output], { stdio: 'pipe' });
  return new Float32Array(new Uint8Array(readFileSync(output)).buffer);
}

/** The root mean square of each 100 ms. */
function envelopeOf(frames, energyAt) {
  return Array.from({ length: Math.floor(frames / WINDOW) }, (_, window) => {
    let sum = 0;
    for (let frame = window * WINDOW; frame < (window + 1) * WINDOW; frame++) sum += energyAt(frame);
    return Math.sqrt(sum / WINDOW);
  });
}

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

function correlation(a, b) {
  const covariance = (x, y) => mean(x.map((value, index) => value * y[index])) - mean(x) * mean(y);
  return covariance(a, b) / Math.sqrt(covariance(a, a) * covariance(b, b));
}

it("follows FluidSynth's loudness on the openmsx songs", async () => {
  const bank = await loadBankFile(BANK);
  const results = [];
  for (const name of readdirSync(SONGS).filter((file) => file.endsWith('.mid'))) {
    const theirs = fluidsynth(join(SONGS, name));
    const song = readSong(readFileSync(join(SONGS, name)));
    const [left, right] = (await renderPcm(song, { bank, effects: false, duration: SECONDS })).channels;
    const frames = Math.min(left.length, theirs.length / 2);
    expect(frames).toBeGreaterThan(20 * RATE);
    const ours = envelopeOf(frames, (at) => left[at] * left[at] + right[at] * right[at]);
    const peer = envelopeOf(frames, (at) => theirs[2 * at] * theirs[2 * at] + theirs[2 * at + 1] * theirs[2 * at + 1]);
    results.push({ name, correlation: correlation(ours, peer), decibels: 20 * Math.log10(mean(ours) / mean(peer)) });
  }
  results.sort((a, b) => a.correlation - b.correlation);
  const [worst, median] = [results[0], results[results.length >> 1]];
  console.info(`Median ${median.correlation.toFixed(4)}; worst ${worst.correlation.toFixed(4)}, on ${worst.name}`);
  expect(median.correlation).toBeGreaterThan(0.95);
  expect(worst.correlation).toBeGreaterThan(0.9);
  // FluidSynth's filter adds 1.5 dB to a voice that has no resonance.
  expect(results.filter(({ decibels }) => Math.abs(decibels + 1.5) > 1)).toEqual([]);
}, 600_000);
