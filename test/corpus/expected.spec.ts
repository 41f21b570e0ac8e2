import { beforeAll, describe, expect, it } from '@jest/globals';
import { describeFile, FormatError, parseFile } from '#formats';
import { corpusFiles } from '../support/corpus.js';

const DURATION_TOLERANCE_MS = 50;

/** Reads each file once, and keeps only what the checks below need. */
function examine(row) {
  const bytes = row.read();
  try {
    const file = parseFile(bytes);
    const { format, noteCount, durationMs } = describeFile(file);
    const written = file.format.write(file.document);
    return {
      row,
      format,
      noteCount,
      durationMs,
      repaired: file.repaired,
      sameBytes: Buffer.from(written).equals(bytes),
    };
  } catch (error) {
    return { row, error };
  }
}

describe('the corpus against expected.tsv', () => {
  let results;
  const failing = (subset, isRight, shown) =>
    subset.filter((result) => !isRight(result)).map((result) => `${result.row.file}: ${shown(result)}`);

  beforeAll(() => {
    results = corpusFiles().map(examine);
  });

  it('reads every file that a public reader accepts, as the right format', () => {
    const readable = results.filter(({ row }) => row.expect === 'reads');
    expect(readable.length).toBeGreaterThan(1000);
    expect(
      failing(
        readable,
        ({ row, format }) => format === row.format,
        ({ format, error }) => format ?? error,
      ),
    ).toEqual([]);
  });

  it('refuses protected files by name', () => {
    const codes = results.filter(({ row }) => row.expect === 'protected').map(({ error }) => error?.code);
    expect(new Set(codes)).toEqual(new Set(['protected']));
  });

  it('throws nothing but its own error', () => {
    expect(
      failing(
        results,
        ({ error }) => !error || error instanceof FormatError,
        ({ error }) => error.stack,
      ),
    ).toEqual([]);
  });

  it('counts the same notes', () => {
    const counted = results.filter(({ row }) => row.notes !== undefined);
    const shown = ({ row, noteCount }) => `${noteCount}, not ${row.notes}`;
    expect(failing(counted, ({ row, noteCount }) => noteCount === row.notes, shown)).toEqual([]);
  });

  it('gives the same duration for at least 98%', () => {
    const timed = results.filter(({ row }) => row.durationMs !== undefined);
    const isClose = ({ row, durationMs }) => Math.abs(durationMs - row.durationMs) <= DURATION_TOLERANCE_MS;
    const off = failing(timed, isClose, ({ row, durationMs }) => `${durationMs} ms, not ${row.durationMs}`);
    process.stdout.write([`${timed.length - off.length} of ${timed.length} durations agree`, ...off, ''].join('\n'));
    expect(off.length / timed.length).toBeLessThanOrEqual(0.02);
  });

  it('writes back byte for byte every binary file that needed no repair', () => {
    const binary = results.filter(({ format }) => ['smf', 'rmid', 'smaf', 'xmf', 'dls'].includes(format));
    const intact = binary.filter(({ repaired }) => !repaired);
    process.stdout.write(`${intact.length} of ${binary.length} binary files need no repair\n`);
    expect(intact.length / binary.length).toBeGreaterThan(0.95);
    expect(
      failing(
        intact,
        ({ sameBytes }) => sameBytes,
        () => 'other bytes',
      ),
    ).toEqual([]);
  });
});
