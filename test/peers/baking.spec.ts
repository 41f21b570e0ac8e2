import { describe, expect, it } from '@jest/globals';
import { readSong } from '#formats';
import { definesVoices, fidelitiesOf } from '../support/baking-fidelity.js';
import { corpusFiles } from '../support/corpus.js';

const FILES = 5;
const SECONDS = 3;

// `npm run bench -- baking` measures the same over the whole corpus.
describe('SMAF as Mobile XMF, played by spessasynth_core', () => {
  it('sounds like the source, and more so than a plain SMF', async () => {
    const wild = corpusFiles().filter(({ format, origin }) => format === 'smaf' && origin === 'wild');
    const withVoices = wild.filter((file) => definesVoices(readSong(file.read())));
    const scores = [];
    for (const file of withVoices.filter((_, index) => index % Math.ceil(withVoices.length / FILES) === 0)) {
      scores.push({ file: file.file, ...(await fidelitiesOf(file.read(), ['mxmf', 'smf'], SECONDS)) });
    }
    expect(scores).toHaveLength(FILES);
    expect(scores.map(({ mxmf }) => mxmf).sort()[FILES >> 1]).toBeGreaterThanOrEqual(0.9);
    expect(scores.filter(({ mxmf, smf }) => mxmf <= smf)).toEqual([]);
  });
});
