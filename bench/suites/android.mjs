// Every wild corpus file as Mobile XMF, played by libsonivox. ANDROID_FORMAT keeps to the files of one format.
import { register } from 'node:module';
import { median } from '../measure.mjs';

register('../../test/support/typescript-hooks.mjs', import.meta.url);

export const slow = true;

const SECONDS = 10;

export default async function* android() {
  const { corpusFiles } = await import('../../test/support/corpus.ts');
  const { playedOnAndroid } = await import('../../test/support/android-fidelity.ts');
  const all = [];
  for (const { file, format, origin, expect, read } of corpusFiles()) {
    if (origin !== 'wild' || expect !== 'reads' || format !== (process.env.ANDROID_FORMAT ?? format)) continue;
    const played = await playedOnAndroid(read(), SECONDS);
    if (!played) continue;
    const isSound = !played.refusal && played.peak > 0.003 && played.clippedShare <= 0.001;
    if (!isSound) console.error(file, played);
    all.push({ ...played, format, isSound });
  }
  const sound = all.filter(({ isSound }) => isSound).length;
  const work = 'Files that open, sound, and clip at most 0.1%';
  yield { work, against: 'all with music', ours: sound, peer: all.length, ratio: sound / all.length, atLeast: 1 };
  const smaf = all.filter(({ format }) => format === 'smaf');
  const midi = all.filter(({ format }) => format === 'smf');
  for (const [files, which, atLeast] of [[smaf, 'SMAF', 0.91], [midi, 'MIDI'], [all, 'all']]) {
    if (files.length === 0) continue;
    const ratio = median(files.map(({ fidelity }) => fidelity));
    yield { work: `Median fidelity, ${which} (${files.length})`, against: '1', ours: ratio.toFixed(3), ratio, atLeast };
  } // prettier-ignore
  const sizes = smaf.filter(({ isBaked }) => isBaked).map(({ bytes }) => bytes / 1000);
  const size = median(sizes);
  yield {
    work: 'Median size of baked SMAF',
    against: '150 kB',
    ours: `${size.toFixed(0)} kB`,
    ratio: size / 150,
    atMost: 1,
  };
}
