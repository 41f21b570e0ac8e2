import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from '@jest/globals';
import { bankToDls, dlsFormat, gmInstrument } from '#formats';
import { note, songOf } from '../../../../test/support/songs.js';
import { agreement, between, pitchOf, play, preset, rms, sineVoice } from '../synth/testing/audio.js';
import { decodeWave } from '../waves/index.js';
import { loadBankFile, loadDefaultBank, openSharedBank, shareBank } from './index.js';

const scratch = mkdtempSync(join(tmpdir(), 'carillon-banks-'));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

const ocarina = songOf([note(0, 69, 500)], { instruments: [gmInstrument(79)] });

/** The default bank as a new process would see it. */
async function playAfresh(cacheFolder) {
  return (await play(ocarina, { bank: openSharedBank(await shareBank(undefined, { cacheFolder })) })).left;
}

function filesIn(cacheFolder) {
  const entries = readdirSync(cacheFolder, { recursive: true, withFileTypes: true });
  return entries.filter((entry) => entry.isFile()).map((entry) => join(entry.parentPath, entry.name));
}

function firstWaveOf(bank, program) {
  const { zones } = bank.presets.find((each) => each.program === program && !each.drums);
  return zones.find(({ keyLow, keyHigh }) => keyLow <= 69 && keyHigh >= 69).voice.wave;
}

describe('the default bank', () => {
  it('is FluidR3Mono, is read once, and is in tune', async () => {
    const bank = await loadDefaultBank({ cacheFolder: false });
    expect(bank.name).toMatch(/Fluid ?R3/);
    expect(await loadDefaultBank({ cacheFolder: false })).toBe(bank);
    expect(pitchOf(between((await play(ocarina, { bank })).left, 100, 500))).toBeCloseTo(69, 0.7);
  });

  it('decodes a wave to the length that its stream states', async () => {
    const wave = firstWaveOf(await loadDefaultBank({ cacheFolder: false }), 0);
    expect(wave.data.bytes.length).toBeGreaterThan(10_000);
    expect((await decodeWave(wave)).frames).toBe(wave.frames);
  });
});

describe('the cache on disk', () => {
  it('holds only the waves that were played, is used, and changes no sample', async () => {
    const cacheFolder = join(scratch, 'used');
    const uncached = await playAfresh(false);
    expect(rms(uncached)).toBeGreaterThan(0.01);
    expect(agreement(await playAfresh(cacheFolder), uncached)).toBe(Infinity);
    expect(filesIn(cacheFolder)).toHaveLength(1);
    const bank = openSharedBank(await shareBank(undefined, { cacheFolder }));
    expect(bank.waveCache.get(firstWaveOf(bank, 79).data.bytes)).toBeDefined();
    expect(agreement((await play(ocarina, { bank })).left, uncached)).toBe(Infinity);
  });

  it.each([
    ['emptied', () => new Uint8Array(0)],
    ['cut short', (bytes) => bytes.subarray(0, 1001)],
    ['changed', (bytes) => bytes.fill(7, 500, 502)],
  ])('replaces a file that was %s', async (name, damage) => {
    const cacheFolder = join(scratch, name);
    const expected = await playAfresh(cacheFolder);
    const [file] = filesIn(cacheFolder);
    const intact = readFileSync(file);
    writeFileSync(file, damage(readFileSync(file)));
    expect(agreement(await playAfresh(cacheFolder), expected)).toBe(Infinity);
    expect(readFileSync(file).equals(intact)).toBe(true);
  });

  it('is done without where its folder cannot be made', async () => {
    writeFileSync(join(scratch, 'a-file'), '');
    expect(agreement(await playAfresh(join(scratch, 'a-file', 'cache')), await playAfresh(false))).toBe(Infinity);
  });
});

describe('a shared bank', () => {
  it('gives every opening the one copy of a decoded wave', async () => {
    const shared = await shareBank(undefined, { cacheFolder: false });
    const [first, second] = [openSharedBank(shared), openSharedBank(shared)];
    const bytesIn = (bank) => firstWaveOf(bank, 79).data.bytes;
    expect(second.waveCache.get(bytesIn(second))).toBeUndefined();
    const { samples } = (await decodeWave(firstWaveOf(first, 79), first)).data;
    const found = second.waveCache.get(bytesIn(second)).data.samples;
    expect(found.buffer === shared.waves && samples.buffer === shared.waves).toBe(true);
    expect([found.byteOffset, found.length]).toEqual([samples.byteOffset, samples.length]);
  });

  it('keeps the first copy when two threads decode a wave at once', async () => {
    const shared = await shareBank(undefined, { cacheFolder: false });
    const banks = [openSharedBank(shared), openSharedBank(shared)];
    const [first, second] = await Promise.all(banks.map((bank) => decodeWave(firstWaveOf(bank, 79), bank)));
    expect(second.data.samples.byteOffset).toBe(first.data.samples.byteOffset);
  });
});

describe('a bank file', () => {
  it('can be DLS, under any name', async () => {
    const path = join(scratch, 'bank.sf2');
    writeFileSync(path, dlsFormat.write(bankToDls({ presets: [preset(79, sineVoice({ tune: 300 }))] })));
    const { left } = await play(ocarina, { bank: await loadBankFile(path, { cacheFolder: false }) });
    expect(pitchOf(between(left, 50, 450))).toBeCloseTo(72, 2);
  });

  it.each([
    ['missing.sf2', () => {}, /no such file/],
    ['folder.sf2', (path) => mkdirSync(path), /is a folder/],
    ['empty.sf2', (path) => writeFileSync(path, ''), /empty\.sf2/],
    ['text.sf2', (path) => writeFileSync(path, 'Not a bank at all'), /text\.sf2/],
  ])('is refused by name: %s', async (name, make, message) => {
    make(join(scratch, name));
    const refusal = { code: 'unreadable-bank', message: expect.stringMatching(message) };
    await expect(loadBankFile(join(scratch, name))).rejects.toMatchObject(refusal);
  });
});
