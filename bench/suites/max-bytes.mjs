// The four largest songs of openttd-openmsx, each brought down to a share of its plain size.
import { convert } from '#transcode';
import { cpuSeconds, interleave } from '../measure.mjs';
import { openmsxFiles } from '../support/openmsx.mjs';

export default async function* maxBytes() {
  const files = openmsxFiles()
    .sort((a, b) => b.length - a.length)
    .slice(0, 4);
  for (const target of ['smaf-ma3', 'sp-midi']) {
    const sizes = [];
    for (const file of files) sizes.push((await convert(file, target)).bytes.length);
    const atShare = (share) => () =>
      cpuSeconds(async () => {
        for (const [index, file] of files.entries()) {
          await convert(file, target, { maxBytes: share && Math.round(share * sizes[index]) });
        }
      });
    const seconds = await interleave({ plain: atShare(), half: atShare(0.5), fifth: atShare(0.2) }, 3);
    for (const share of ['half', 'fifth']) {
      yield {
        work: `\`--max-bytes\` at a ${share} of the size, ${target}`,
        against: 'the plain conversion',
        ours: `${Math.round((seconds[share] * 1000) / files.length)} ms`,
        peer: `${Math.round((seconds.plain * 1000) / files.length)} ms`,
        ratio: seconds[share] / seconds.plain,
        atMost: 3,
      };
    }
  }
}
