import { describe, expect, it } from '@jest/globals';
import { inspect, notesOf, parseFile } from '#formats';
import { convert, TranscodeError, validate } from '#transcode';
import { corpusFiles, sampleOf, WHOLE_CORPUS } from '../support/corpus.js';
import { readWithSpessasynth } from '../support/spessasynth.js';

const TIMEOUT_MS = WHOLE_CORPUS ? 3_600_000 : undefined;
const wild = corpusFiles().filter(({ origin, expect: outcome }) => origin === 'wild' && outcome === 'reads');

/** What is wrong with a file converted to a target. A refusal with a reason is not wrong. */
async function faultsOf(file, target) {
  let bytes;
  try {
    ({ bytes } = await convert(file.read(), target));
  } catch (error) {
    if (error instanceof TranscodeError) return { refused: true, faults: [] };
    throw error;
  }
  const output = parseFile(bytes);
  const faults = validate(output, target)
    .diagnostics.filter(({ severity }) => severity === 'error')
    .map(({ code }) => code);
  // An XMF file that is already right is copied, with whatever a peer cannot read in it.
  if (Buffer.from(bytes).equals(file.read())) return { faults };
  const { noteCount } = output.format.summarise(output.document, output.song);
  try {
    const peer = readWithSpessasynth(bytes);
    const own = output.song.instruments.filter(({ zones }) => zones.length > 0).length;
    if (peer.noteCount !== noteCount) faults.push(`spessasynth_core finds ${peer.noteCount} of ${noteCount} notes`);
    if ((peer.bank?.presets.length ?? 0) !== own) faults.push(`spessasynth_core does not find ${own} instruments`);
  } catch (error) {
    faults.push(`spessasynth_core: ${error.message}`);
  }
  return { faults };
}

describe('wild files in containers', () => {
  it.each(['xmf', 'xmf0', 'xmf1', 'mxmf', 'rmid'])(
    'pass the rules of %s, and spessasynth_core finds their notes and banks',
    async (target) => {
      const files = sampleOf(wild, target === 'mxmf' ? 2 : 1);
      const wrong = [];
      let refusals = 0;
      for (const file of files) {
        const { refused, faults } = await faultsOf(file, target);
        if (refused) refusals++;
        if (faults.length > 0) wrong.push(`${file.file}: ${faults.join(', ')}`);
      }
      expect(wrong).toEqual([]);
      expect(refusals).toBeLessThanOrEqual(files.length / 20);
    },
    TIMEOUT_MS,
  );

  it(
    'come back from xmf as the same SMF',
    async () => {
      const changed = [];
      for (const file of sampleOf(
        wild.filter(({ format }) => format === 'smf'),
        25,
      )) {
        const source = parseFile(file.read());
        const { bytes } = await convert((await convert(source, 'xmf')).bytes, 'smf');
        const expected = source.repaired ? source.format.write(source.document) : source.bytes;
        if (!Buffer.from(bytes).equals(expected)) changed.push(file.file);
      }
      expect(changed).toEqual([]);
    },
    TIMEOUT_MS,
  );
});

describe('the XMF files of handsets', () => {
  const files = wild.filter(({ format }) => format === 'xmf');

  it('all play the bank that they carry', () => {
    const playsBank = ({ song }) =>
      notesOf(song).some(({ instrument }) => song.instruments[instrument].zones.length > 0);
    expect(files.length).toBeGreaterThan(10);
    expect(files.filter((file) => !playsBank(parseFile(file.read()))).map(({ file }) => file)).toEqual([]);
  });

  it('pass as Mobile XMF just where they are that and are not packed', () => {
    const suitsAndroid = ({ variant, details }) =>
      variant === 'mxmf' && details.resources.every(({ packed }) => !packed);
    const expected = files.filter((file) => suitsAndroid(inspect(file.read())));
    expect(expected).not.toEqual([]);
    expect(files.filter((file) => validate(file.read(), 'mxmf').ok)).toEqual(expected);
  });
});
