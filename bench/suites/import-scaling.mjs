// The tones are very short, so that the pipeline is what is measured and not the synthesizer.
import { wallSeconds } from '../measure.mjs';
import { importToEnd, newTenant, shortTone, startStack, zipOf } from '../support/importing.mjs';

export const slow = true;

const SMALL = 300;

export default async function* () {
  const stack = await startStack();
  let seed = 0;
  const secondsFor = async (count) => {
    const tones = Array.from({ length: count }, (_, index) => ({
      name: `${index}.mid`,
      content: shortTone(seed++, { notes: 4 }),
    }));
    const rows = tones.map(({ name }, index) => `${name},${index},Tone ${index}`);
    const zip = zipOf([...tones, { name: 'manifest.csv', content: ['file,sku,title', ...rows].join('\n') }]);
    const client = await newTenant(stack);
    return wallSeconds(async () => {
      if ((await importToEnd(client, zip)).created !== count) throw new Error('Some tones were not imported');
    });
  };
  try {
    // The first import pays for compiling the code.
    await secondsFor(SMALL);
    const [before, large, after] = [await secondsFor(SMALL), await secondsFor(10 * SMALL), await secondsFor(SMALL)];
    const small = (before + after) / 2;
    yield {
      work: `Importing ${10 * SMALL} short tones, wall time`,
      against: `${SMALL} of them`,
      ours: `${large.toFixed(1)} s`,
      peer: `${small.toFixed(1)} s`,
      ratio: large / small,
      atMost: 11,
    };
  } finally {
    await stack.stop();
  }
}
