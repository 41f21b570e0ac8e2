import { readFileSync } from 'node:fs';
import { describe, expect, it } from '@jest/globals';
import { inspect, parseFile } from '#formats';
import { convert } from './convert.js';

const sample = (name) => readFileSync(new URL(`../../../samples/${name}`, import.meta.url));
const locked = (bytes) =>
  Buffer.concat([Buffer.from('--b\r\nContent-Type: audio/midi\r\n\r\n'), bytes, Buffer.from('\r\n--b--\r\n')]);
const MIDI = sample('ode-to-joy.mid');

describe('a result of a wrapped source', () => {
  it.each(['smf', 'smf0', 'xf', 'rmid', 'xmf', 'gm-lite', 'sp-midi', 'smaf', 'mfi'])(
    'as %s is bare, and restricted',
    async (target) => {
      const own = (await convert(MIDI, target)).bytes;
      for (const source of [MIDI, own]) {
        const { bytes } = await convert(locked(source), target);
        expect(Buffer.from(bytes.subarray(0, 4))).toEqual(Buffer.from(own.subarray(0, 4)));
        expect(inspect(bytes)).toMatchObject({ noteCount: 121, rights: { noTransfer: true } });
      }
    },
  );

  it.each(['rtttl', 'ota'])('as %s says that the restriction is lost', async (target) => {
    const { losses } = await convert(locked((await convert(MIDI, target)).bytes), target);
    expect(losses.map(({ code }) => code)).toContain('restrictions-dropped');
  });

  it('differs from the SMAF inside only in its copy status and checksum', async () => {
    const smaf = sample('greensleeves.mmf');
    const { bytes } = await convert(locked(smaf), 'smaf');
    expect([...bytes.keys()].filter((at) => bytes[at] !== smaf[at])).toEqual([19, smaf.length - 2, smaf.length - 1]);
  });

  it.each(['smf', 'smf1'])('as %s leaves out what stood around an SMF', async (target) => {
    const { bytes } = await convert(Buffer.concat([Buffer.alloc(128), MIDI, Buffer.alloc(77)]), target);
    expect([Buffer.from(bytes).toString('latin1', 0, 4), inspect(bytes).diagnostics]).toEqual(['MThd', []]);
  });

  it('as ota is the tone that its messages carry', async () => {
    const { bytes } = await convert(MIDI, 'ota');
    const text = Buffer.from(`//SCKL1581 ${Buffer.from(bytes).toString('hex')}`);
    expect((await convert(parseFile(text), 'ota')).bytes).toEqual(bytes);
  });
});
