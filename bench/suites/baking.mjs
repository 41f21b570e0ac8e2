// SMAF to Mobile XMF and to plain SMF, both played by spessasynth_core, against our rendering of the source.
// It takes every wild SMAF file of the corpus. BAKING_SECONDS is how much of each is compared.
import { register } from 'node:module';
import { readSong } from '#formats';
import { median } from '../measure.mjs';

register('../../test/support/typescript-hooks.mjs', import.meta.url);

export const slow = true;

const SECONDS = Number(process.env.BAKING_SECONDS ?? 10);

export default async function* baking() {
  const { corpusFiles } = await import('../../test/support/corpus.ts');
  const { definesVoices, fidelitiesOf } = await import('../../test/support/baking-fidelity.ts');
  const all = [];
  for (const file of corpusFiles().filter(({ format, origin }) => format === 'smaf' && origin === 'wild')) {
    const scores = await fidelitiesOf(file.read(), ['mxmf', 'smf'], SECONDS);
    if (scores) all.push({ ...scores, hasVoices: definesVoices(readSong(file.read())) });
    if (process.env.BAKING_VERBOSE) console.error(file.file, JSON.stringify(scores && all.at(-1)));
  }
  const withVoices = all.filter(({ hasVoices }) => hasVoices);
  for (const [files, which] of [[all, 'SMAF files'], [withVoices, 'that define voices']]) {
    const [mxmf, smf] = ['mxmf', 'smf'].map((target) => median(files.map((scores) => scores[target])));
    const work = `Median fidelity as mxmf, ${files.length} ${which}`;
    yield { work, against: 'a fidelity of 1', ours: mxmf.toFixed(3), peer: `${smf.toFixed(3)} as smf`, ratio: mxmf, atLeast: 0.9 };
  } // prettier-ignore
  const wins = withVoices.filter(({ mxmf, smf }) => mxmf > smf).length;
  const work = 'Files with voices where mxmf beats smf';
  yield {
    work,
    against: 'all of them',
    ours: wins,
    peer: withVoices.length,
    ratio: wins / withVoices.length,
    atLeast: 0.95,
  };
}
