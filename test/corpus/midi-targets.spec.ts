import { describe, expect, it } from '@jest/globals';
import { inspect } from '#formats';
import { convert, TranscodeError, validate } from '#transcode';
import { corpusFiles, sampleOf, WHOLE_CORPUS } from '../support/corpus.js';
import { countWithMidicsv } from '../support/midicsv.js';

const TIMEOUT_MS = WHOLE_CORPUS ? 3_600_000 : undefined;
const SMF_TARGETS = ['smf', 'smf0', 'smf1', 'xf', 'gm-lite', 'sp-midi'];
const wild = corpusFiles().filter(
  ({ origin, expect: outcome, notes }) => origin === 'wild' && outcome === 'reads' && notes !== 0,
);

function faultsOf(source, bytes, target) {
  const faults = validate(bytes, target)
    .diagnostics.filter(({ severity }) => severity === 'error')
    .map(({ code }) => code);
  // An SMF that is already right is copied, with whatever a peer cannot read in it.
  if (!SMF_TARGETS.includes(target) || Buffer.from(bytes).equals(source)) return faults;
  const [ours, theirs] = [inspect(bytes).noteCount, countWithMidicsv(bytes)];
  return ours === theirs ? faults : [...faults, `midicsv finds ${theirs} of ${ours} notes`];
}

describe('wild files', () => {
  it.each([...SMF_TARGETS, 'imelody', 'rtttl'])(
    'pass the rules of %s or are refused with a reason, and midicsv finds the notes of each SMF',
    async (target) => {
      const files = sampleOf(wild, 2);
      const wrong = [];
      let refusals = 0;
      for (const { file, read } of files) {
        try {
          const faults = faultsOf(read(), (await convert(read(), target)).bytes, target);
          if (faults.length > 0) wrong.push(`${file}: ${faults.join(', ')}`);
        } catch (error) {
          if (!(error instanceof TranscodeError)) throw new Error(file, { cause: error });
          refusals++;
        }
      }
      expect(wrong).toEqual([]);
      expect(refusals).toBeLessThanOrEqual(files.length / 10);
    },
    TIMEOUT_MS,
  );
});
