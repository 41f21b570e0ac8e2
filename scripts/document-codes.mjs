// Writes docs/codes.md from the code tables in the built source. With `--check`, fails if the page is out of date.
import { readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { pathToFileURL } from 'node:url';
import { filesIn, root } from './build/files.mjs';

const PAGE = 'docs/codes.md';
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
const modules = ['dist/libs', 'dist/apps']
  .flatMap(filesIn)
  .filter((file) => /(codes|errors)\.js$/.test(basename(file)));
for (const file of modules.sort()) {
  for (const [name, table] of Object.entries(await import(pathToFileURL(file)))) {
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
  'Codes are stable: match on them, not on messages. `npm run docs:codes` writes this page from the source.',
  ...Object.entries(SECTIONS).flatMap(([kind, [heading, introduction]]) => {
    const lines = [...rows[kind]]
      .sort()
      .map(([code, sentence]) => `| \`${code}\` | ${sentence.replaceAll('|', '\\|')} |`);
    return [`## ${heading}`, introduction, ['| Code | Meaning |', '|---|---|', ...lines].join('\n')];
  }),
].join('\n\n');

if (!process.argv.includes('--check')) writeFileSync(PAGE, `${page}\n`);
else if (readFileSync(PAGE, 'utf8') !== `${page}\n`) throw new Error(`${PAGE} is out of date: run npm run docs:codes`);
