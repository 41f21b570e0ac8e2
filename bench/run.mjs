// `npm run bench [-- SUITE...]`. A suite is a module in bench/suites whose default export yields rows of
// {work, against, ours, peer, ratio, atLeast | atMost}. One that exports `slow` runs only by name or with `--all`.
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';

const folder = new URL('suites/', import.meta.url);
const suites = readdirSync(folder).map((file) => file.replace(/\.mjs$/, ''));
const named = process.argv.slice(2).filter((argument) => argument !== '--all');
const unknown = named.filter((name) => !suites.includes(name));
if (unknown.length > 0) {
  console.error(`No suite named ${unknown.join(', ')}. There are: ${suites.join(', ')}`);
  process.exit(2);
}

function verdict({ ratio, atLeast, atMost }) {
  if (atLeast !== undefined) return `at least ${atLeast}x: ${ratio >= atLeast ? 'met' : 'MISSED'}`;
  if (atMost !== undefined) return `at most ${atMost}x: ${ratio <= atMost ? 'met' : 'MISSED'}`;
  return '';
}

console.log(`${cpus().length} x ${cpus()[0].model}, Node ${process.versions.node}\n`);
console.log('| Work | Against | Ours | Peer | Ratio | Target |\n|---|---|---|---|---|---|');
const leftOut = [];
for (const name of named.length > 0 ? named : suites) {
  const suite = await import(new URL(`${name}.mjs`, folder));
  if (suite.slow && named.length === 0 && !process.argv.includes('--all')) {
    leftOut.push(name);
    continue;
  }
  try {
    for await (const row of suite.default()) {
      const ratio = row.ratio === undefined ? '' : `${row.ratio.toFixed(2)}x`;
      console.log(`| ${[row.work, row.against, row.ours, row.peer, ratio, verdict(row)].join(' | ')} |`);
    }
  } catch (error) {
    console.error(`Suite ${name} did not finish: ${error.message}`);
    process.exitCode = 1;
  }
}
if (leftOut.length > 0) console.log(`\nSlow suites, run by name or with --all: ${leftOut.join(', ')}`);
