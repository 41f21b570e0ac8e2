// Every wild corpus file as Mobile XMF, played by libsonivox. ANDROID_FORMAT keeps to the files of one format.
// The bank is embedded, unless ANDROID_BANK is `own`.
import { register } from 'node:module';
import { median } from '../measure.mjs';

register('../../test/support/typescript-hooks.mjs', import.meta.url);

export const slow = true;

const SECONDS = 10;
const EMBEDS_BANK = process.env.ANDROID_BANK !== 'own';

export default async function* android() {
  const { corpusFiles } = await import('../../test/support/corpus.ts');
  const { playedOnAndroid } = await import('../../test/support/android-fidelity.ts');
  const all = [];
  for (const { file, format, origin, expect, read } of corpusFiles()) {
    if (origin !== 'wild' || expect !== 'reads' || format !== (process.env.ANDROID_FORMAT ?? format)) continue;
    const played = await playedOnAndroid(read(), SECONDS, undefined, EMBEDS_BANK);
    if (!played) continue;
    const isSound = !played.refusal && played.peak > 0.003 && played.clippedShare <= 0.001;
    if (!isSound) console.error(file, played);
    all.push({ ...played, format, isSound });
  }
  const sound = all.filter(({ isSound }) => isSound).length;
  const work = 'Files that open, sound, and clip at most 0.1%';
  yield { work, against: 'all with music', ours: sound, peer: all.length, ratio: sound / all.length, atLeast: 1 };
  const of = (wanted) => all.filter(({ format }) => format === wanted);
  for (const [files, which] of [[of('smaf'), 'SMAF'], [of('xmf'), 'XMF'], [of('smf'), 'MIDI'], [all, 'all']]) {
    if (files.length === 0) continue;
    const ratio = median(files.map(({ fidelity }) => fidelity));
    const atLeast = which === 'SMAF' || (which === 'all' && EMBEDS_BANK) ? 0.91 : undefined;
    yield { work: `Median fidelity, ${which} (${files.length})`, against: '1', ours: ratio.toFixed(3), ratio, atLeast };
    const size = median(files.filter(({ isBaked }) => isBaked).map(({ bytes }) => bytes / 1000));
    if (size > 0) yield { work: `Median size when baked, ${which}`, against: '150 kB', ours: `${size.toFixed(0)} kB`, ratio: size / 150, atMost: 1 };
  } // prettier-ignore
}
