import { describe, expect, it } from '@jest/globals';
import { parseFile, playingTimeMs } from '#formats';
import { streamAudio } from '#render';
import { loadDefaultBank } from '#render/node';
import { soundSpanOf } from '../../libs/render/src/preview/sounds.js';
import { corpusFiles, sampleOf, WHOLE_CORPUS } from '../support/corpus.js';

const LONGEST_RENDERING_MS = 900_000;
/** A lone click cannot reach -16 LUFS under the limit on peaks. */
const LONGEST_CLICK_MS = 1500;

const lacksItsWaves = (file) => parseFile(file.read()).diagnostics.some(({ code }) => code === 'smf-missing-stream');
const wild = corpusFiles().filter((file) => file.origin === 'wild' && file.expect === 'reads' && !lacksItsWaves(file));

describe('a preview of a wild file', () => {
  it.each(sampleOf(wild, 3).map((file) => [file.file, file]))('%s is neither silent nor clipped', async (_, file) => {
    const { song } = parseFile(file.read());
    if (!soundSpanOf(song))
      return void (await expect(streamAudio(song)).rejects.toMatchObject({ code: 'nothing-to-play' }));
    const excerpt = !WHOLE_CORPUS || playingTimeMs(song) > LONGEST_RENDERING_MS;
    const stream = await streamAudio(song, { bank: await loadDefaultBank(), excerpt });
    let bytes = 0;
    for await (const piece of stream) bytes += piece.length;
    const { peak, loudness, durationMs } = stream.summary();
    expect(bytes).toBeGreaterThan(durationMs * 176);
    expect(peak).toBeLessThan(10 ** (-1 / 20));
    expect(loudness).toBeLessThan(-15);
    expect(loudness).toBeGreaterThan(durationMs < LONGEST_CLICK_MS ? -20 : -17);
  });
});
