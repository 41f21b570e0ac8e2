import { describe, expect, it } from '@jest/globals';
import { EventKind, eventsOf, gmInstrument, inspect, readSong } from '#formats';
import { TARGET_INFO, TARGET_NAMES } from '#media';
import { loadDefaultBank } from '#render/node';
import { event, note, songOf } from '../../../test/support/songs.js';
import { convert, convertSong } from './convert.js';
import { measureFidelity } from './fidelity/measure.js';
import { validate } from './validate.js';

const SCALE = [60, 62, 64, 65, 67, 69, 71, 72];
const PHRASE_MS = 3000;

/** Phrases of eight notes over a bass note, with a rest after each. */
function tune(phrases, { octave = 0, program = 73, bass = true, more = [], ...fields } = {}) {
  const events = Array.from({ length: phrases }, (_, phrase) => [
    ...SCALE.map((key, step) => note(phrase * PHRASE_MS + step * 250, key + 12 * octave, 240)),
    ...(bass ? [note(phrase * PHRASE_MS, 40, 2000, { part: 1 })] : []),
  ]);
  const instruments = [gmInstrument(program), gmInstrument(42)];
  return songOf([...events.flat(), ...more], { instruments, metadata: { title: 'Scale' }, ...fields });
}

const fileOf = async (song, target = 'smf') => (await convertSong(song, target)).bytes;
const codesOf = ({ losses }) => losses.map(({ code }) => code);

describe('convert', () => {
  it.each(TARGET_NAMES.filter((name) => TARGET_INFO[name].kind !== 'recording'))(
    'makes a valid %s from each kind of source, with the tune in it',
    async (target) => {
      for (const from of ['smf', 'smaf', 'xmf', 'rmid', 'imelody', 'rtttl']) {
        const { bytes } = await convert(await fileOf(tune(1), from), target);
        expect(validate(bytes, target).diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
        const song = readSong(bytes);
        const keys = [...eventsOf(song.events)]
          .filter(({ kind, data1 }) => kind === EventKind.Note && data1 > 40)
          .map(({ data1 }) => data1 % 12);
        if (target === 'smaf-audio') expect(song.clips).toHaveLength(1);
        else expect(keys).toEqual(SCALE.map((key) => key % 12));
      }
    },
  );

  it.each(['smf', 'smaf', 'xmf'])('gives the same bytes from %s to itself', async (target) => {
    const source = await fileOf(tune(1), target);
    expect(await convert(source, target)).toMatchObject({ bytes: source, losses: [] });
  });

  it.each(['smf', 'smaf', 'xmf'])("puts the caller's metadata over the file's in %s", async (target) => {
    const source = await fileOf(tune(1, { metadata: { title: 'Old', copyright: 'Gone', composer: 'Kept' } }));
    const { bytes } = await convert(source, target, { metadata: { title: '表題', copyright: '' } });
    const { metadata } = inspect(bytes);
    expect([metadata.title, metadata.copyright, metadata.composer]).toEqual(['表題', undefined, 'Kept']);
  });

  it('keeps lyrics through SMAF, and says that its graphics are lost on the way back', async () => {
    const lyrics = [
      { tick: 0, text: 'la', starts: 'line' },
      { tick: 500, text: 'li' },
    ];
    const back = await convert((await convert(await fileOf(tune(1, { lyrics })), 'smaf')).bytes, 'smf');
    expect(readSong(back.bytes).lyrics.map(({ text }) => text)).toEqual(['la', 'li']);
    expect(codesOf(back)).toContain('graphics-dropped');
  });

  it('names what is wrong with a request', async () => {
    const source = await fileOf(tune(1));
    await expect(convert(source, 'mp4')).rejects.toMatchObject({ code: 'unknown-target' });
    await expect(convert(source, 'smf', { maxBytes: 0.5 })).rejects.toMatchObject({ code: 'invalid-conversion' });
  });
});

describe('maxBytes', () => {
  it('compresses before it gives up anything audible', async () => {
    const source = await fileOf(tune(20));
    const plain = await convert(source, 'xmf');
    const small = await convert(source, 'xmf', { maxBytes: plain.bytes.length - 1 });
    expect(small.bytes.length).toBeLessThan(plain.bytes.length);
    expect([codesOf(small), inspect(small.bytes).noteCount]).toEqual([codesOf(plain), 180]);
  });

  it('thins controllers before it cuts', async () => {
    const more = Array.from({ length: 1000 }, (_, step) => event(2 * step, EventKind.PitchBend, 8192 + step));
    const result = await convert(await fileOf(tune(2, { more })), 'smf', { maxBytes: 1000 });
    expect(result.bytes.length).toBeLessThanOrEqual(1000);
    expect([codesOf(result), inspect(result.bytes).noteCount]).toEqual([['controllers-thinned'], 18]);
  });

  it('cuts at the end of a phrase', async () => {
    const result = await convert(await fileOf(tune(20)), 'smf', { maxBytes: 700 });
    expect(result.bytes.length).toBeLessThanOrEqual(700);
    expect(result.bytes.length).toBeGreaterThan(550);
    expect([codesOf(result), inspect(result.bytes).noteCount % 9]).toEqual([['song-cut'], 0]);
  });

  it('refuses with a smallest size that can be reached', async () => {
    const source = await fileOf(tune(20));
    const refusal = await convert(source, 'smaf-ma3', { maxBytes: 20 }).catch((error) => error);
    expect(refusal).toMatchObject({
      code: 'limit-max-bytes',
      message: expect.stringContaining(`${refusal.smallestBytes}`),
    });
    expect((await convert(source, 'smaf-ma3', { maxBytes: refusal.smallestBytes })).bytes).toHaveLength(
      refusal.smallestBytes,
    );
  });
});

describe('fidelity', () => {
  it('is near 1 for a faithful conversion, also behind a set-up bar', async () => {
    const { fidelity } = await convert(await fileOf(tune(1)), 'gm-lite', { fidelity: true });
    expect(fidelity).toBeGreaterThan(0.95);
  });

  it.each([
    ['a wrong instrument', { program: 30 }],
    ['a missing part', { bass: false }],
    ['a wrong octave', { octave: 1 }],
  ])('is lowered by %s', async (_fault, fault) => {
    const bank = await loadDefaultBank();
    expect(await measureFidelity(tune(1), tune(1), bank)).toBe(1);
    expect(await measureFidelity(tune(1), tune(1, fault), bank)).toBeLessThan(0.88);
  });
});
