// Writes docs/codes.md, and the lists from which the unions of codes derive, from the tables of codes in the source.
// With `--check`, fails if one is out of date.
import { readFileSync, writeFileSync } from 'node:fs';
import { relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { filesIn, isTestCode, root } from './build/files.mjs';

const LIBRARIES_WITH_UNIONS = ['libs/formats', 'libs/transcode'];
const SECTIONS = {
  DIAGNOSTICS: [
    'Diagnostics',
    'What reading found: `{code, severity, offset, message}`. Severity `error` means that music was lost.',
  ],
  RULES: ['Findings', 'What `validate --profile` found: a diagnostic with `rule`, `place` and `remedy`.'],
  LOSSES: ['Losses', 'What a conversion dropped or approximated: `{code, count, message}`.'],
  ERRORS: ['Errors', 'Why a file, a command or a request was refused. A code that starts with `limit` names a limit.'],
};

process.chdir(root);
const rows = Object.fromEntries(Object.keys(SECTIONS).map((kind) => [kind, new Map()]));
const modulesWith = (folder, kinds) =>
  filesIn(folder)
    .filter((file) => file.endsWith('.ts') && !isTestCode(file))
    .filter((file) =>
      new RegExp(`^export const \\w+_(${kinds.join('|')})\\b.*\\{$`, 'm').test(readFileSync(file, 'utf8')),
    )
    .map((file) => file.replace(/ts$/, 'js'))
    .sort();

function write(file, text) {
  if (!process.argv.includes('--check')) writeFileSync(file, `${text}\n`);
  else if (readFileSync(file, 'utf8') !== `${text}\n`)
    throw new Error(`${file} is out of date: run npm run docs:codes`);
}

for (const library of LIBRARIES_WITH_UNIONS) {
  const lines = modulesWith(library, ['DIAGNOSTICS', 'RULES', 'LOSSES']).map(
    (file) => `export * from './${relative(`${library}/src`, file)}';`,
  );
  write(`${library}/src/code-tables.ts`, ['// Written by `npm run docs:codes`.', ...lines].join('\n'));
}

for (const file of ['libs', 'apps'].flatMap((group) => modulesWith(group, Object.keys(SECTIONS)))) {
  for (const [name, table] of Object.entries(await import(pathToFileURL(`dist/${file}`)))) {
    const ofKind = rows[name.split('_').at(-1)];
    for (const [code, meaning] of ofKind ? Object.entries(table) : []) {
      const sentence = typeof meaning === 'string' ? meaning : (meaning.title ?? meaning.rule);
      if (ofKind.has(code) && ofKind.get(code) !== sentence) throw new Error(`${code} is defined again in ${file}`);
      ofKind.set(code, sentence);
    }
  }
}

const page = [
  '# Codes',
  'Codes are stable: match on them, not on messages. Their TypeScript unions are `DiagnosticCode` in `carillon/formats`, and `FindingCode` and `LossCode` in `carillon/transcode`. `npm run docs:codes` writes this page from the source.',
  ...Object.entries(SECTIONS).flatMap(([kind, [heading, introduction]]) => {
    const lines = [...rows[kind]]
      .sort()
      .map(([code, sentence]) => `| \`${code}\` | ${sentence.replaceAll('|', '\\|')} |`);
    return [`## ${heading}`, introduction, ['| Code | Meaning |', '|---|---|', ...lines].join('\n')];
  }),
].join('\n\n');

write('docs/codes.md', page);
