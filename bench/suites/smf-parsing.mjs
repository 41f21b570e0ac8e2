// Both sides turn bytes into a list of every event with its time. Each run has a process of its own, so that neither
// pays for collecting the other's garbage.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { interleave } from '../measure.mjs';

const SCRIPT = fileURLToPath(new URL('../support/parse-rate.mjs', import.meta.url));

function rateOf(...args) {
  return () => Number(execFileSync(process.execPath, [SCRIPT, ...args]));
}

export default async function* smfParsing() {
  const rates = await interleave({
    ours: rateOf('ours'),
    peer: rateOf('midi-file'),
    short: rateOf('ours', '20'),
    long: rateOf('ours', '200'),
  });
  const shown = (name) => `${Math.round(rates[name])} MB/s`;
  yield {
    work: 'Parsing the openmsx files',
    against: 'midi-file',
    ours: shown('ours'),
    peer: shown('peer'),
    ratio: rates.ours / rates.peer,
    atLeast: 1.7,
  };
  yield {
    work: 'Parsing time, each song written out 200 times',
    against: '20 times',
    ours: shown('long'),
    peer: shown('short'),
    ratio: (10 * rates.short) / rates.long,
    atMost: 11,
  };
}
