// Installs the package, and its libraries alone, into empty folders outside the checkout, and uses them as users would.
// From `npm pack` by default; with --git, from the checkout's git URL, which holds only what is committed.
// With --libraries, only the libraries are checked.
import assert from 'node:assert/strict';
import { execFileSync, execSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { register } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { filesIn, root } from './build/files.mjs';

register('../test/support/typescript-hooks.mjs', import.meta.url);
const { TestProcess } = await import('../test/support/processes.js');
const { Client } = await import('../test/support/stack.js');

/** Each `@ts-expect-error` fails the check if a library's types have decayed to `any`. */
const CONSUMER = `
import { readFileSync } from 'node:fs';
import { readSong } from 'carillon/formats';
import { renderAudio } from 'carillon/render';
import { loadDefaultBank } from 'carillon/render/node';
import { convert } from 'carillon/transcode';

const { bytes } = await convert(readFileSync('tone.mid'), 'smaf');
const song = readSong(bytes);
const audio = await renderAudio(song, { bank: await loadDefaultBank(), format: 'wav', duration: 1 });
console.log(new TextDecoder().decode(bytes.subarray(0, 4)), new TextDecoder().decode(audio.bytes.subarray(0, 4)));

export function misuse(): void {
  // @ts-expect-error
  readSong(1);
  // @ts-expect-error
  void renderAudio('song');
  // @ts-expect-error
  void convert(bytes, 2);
}
`;

const PARSER_USER = `
import { decodeText, encodeText, inspect } from '@carillon/formats';
const { format, noteCount } = inspect(new TextEncoder().encode('Two:d=4,o=5,b=120:c,e'));
console.log(format, String(noteCount), decodeText(encodeText('着信メロディ', 'shift_jis')));
`;

/** Reaches the dependencies that are loaded only when they are needed. */
const RENDERER_USER = `
import { readFileSync } from 'node:fs';
import { readSong } from '@carillon/formats';
import { AUDIO_FORMATS, renderAudio } from '@carillon/render';
import { thumbnailPng } from '@carillon/render/png';
const song = readSong(readFileSync('tone.mid'));
for (const format of AUDIO_FORMATS) await renderAudio(song, { format, duration: 1 });
await thumbnailPng(song);
`;

const MAX_PARSER_MB = 10;

const { values } = parseArgs({ options: { git: { type: 'boolean' }, libraries: { type: 'boolean' } } });
const folder = mkdtempSync(join(tmpdir(), 'carillon-install-'));
const alone = mkdtempSync(join(tmpdir(), 'carillon-libraries-'));
const carillon = join(folder, 'node_modules', '.bin', 'carillon');
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(CARILLON_|npm_(package|lifecycle)_)/.test(name)),
);

function run(program, args, cwd = folder) {
  return execFileSync(program, args, { cwd, env, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });
}

function head(file, length) {
  return readFileSync(join(folder, file)).toString('latin1', 0, length);
}

/** Returns the megabytes that the folder then has installed. */
function installIn(cwd, sources) {
  writeFileSync(join(cwd, 'package.json'), JSON.stringify({ private: true, type: 'module' }));
  run('npm', ['install', '--no-audit', '--no-fund', '--prefer-offline', '--loglevel=error', ...sources], cwd);
  const megabytes = filesIn(join(cwd, 'node_modules')).reduce((sum, file) => sum + statSync(file).size, 0) / 1e6;
  console.log(`${megabytes.toFixed(1)} MB: ${sources.join(' ')}`);
  return megabytes;
}

function install() {
  const packed = () => run('npm', ['pack', '--silent', '--pack-destination', folder], root).trim().split('\n').at(-1);
  const source = values.git ? `git+${pathToFileURL(root)}` : `./${packed()}`;
  installIn(folder, [source]);
  copyFileSync(join(folder, 'node_modules/carillon/samples/ode-to-joy.mid'), join(folder, 'tone.mid'));
}

function convertAndRender() {
  run(carillon, ['convert', 'tone.mid', '--to', 'smaf-ma3', '-o', 'tone.mmf']);
  assert.equal(head('tone.mmf', 4), 'MMMD');
  const rendered = JSON.parse(run(carillon, ['render', 'tone.mmf', '--format', 'opus', '-o', 'tone.opus', '--json']));
  assert.equal(head('tone.opus', 4), 'OggS');
  assert.ok(rendered.peak > 0.05, 'The rendering is silent');
}

function importWithTypes(cwd = folder, scope = 'carillon') {
  writeFileSync(join(cwd, 'consumer.ts'), CONSUMER.replaceAll("'carillon/", `'${scope}/`));
  const types = ['--types', 'node', '--typeRoots', join(root, 'node_modules/@types')];
  const options = ['--strict', '--module', 'nodenext', '--target', 'es2023', ...types];
  execFileSync(process.execPath, [join(root, 'node_modules/typescript/bin/tsc'), ...options, 'consumer.ts'], {
    cwd,
    stdio: 'inherit',
  });
  assert.equal(run(process.execPath, ['consumer.js'], cwd), 'MMMD RIFF\n');
}

function useLibrariesAlone() {
  const tarballs = run(process.execPath, [join(root, 'scripts/pack-libraries.mjs')], alone)
    .trim()
    .split('\n');
  const sources = tarballs.map((name) => `./${name}`);
  const evaluate = (code) => {
    writeFileSync(join(alone, 'user.mjs'), code);
    return run(process.execPath, ['user.mjs'], alone);
  };
  copyFileSync(join(root, 'samples/ode-to-joy.mid'), join(alone, 'tone.mid'));
  assert.ok(installIn(alone, sources.slice(0, 1)) < MAX_PARSER_MB, `The parser is over ${MAX_PARSER_MB} MB`);
  assert.equal(evaluate(PARSER_USER), 'rtttl 2 着信メロディ\n');
  installIn(alone, sources);
  importWithTypes(alone, '@carillon');
  evaluate(RENDERER_USER);
}

async function serve() {
  const server = new TestProcess(carillon, ['serve', '--port', '0'], { cwd: folder, env });
  try {
    const [, url, key, curl] = await server.printed(/running at (\S+)\s+Key +(\S+)[^]*(curl .*)\n/);
    const api = new Client(url, key);
    const { id } = JSON.parse(execSync(curl, { cwd: folder, stdio: 'pipe' }));
    assert.equal((await api.settled(`/v1/tones/${id}`)).status, 'ready');
    assert.ok((await api.bytes(`/v1/tones/${id}/preview.mp3`)).length > 10_000, 'The preview is empty');
    assert.match(String(await api.bytes('/')), /<script/, 'The console is missing');
  } finally {
    await server.stop();
  }
  assert.equal(await server.ended, 0);
}

try {
  const ofWhole = values.libraries ? [] : [install, convertAndRender, importWithTypes, serve];
  for (const step of [...ofWhole, useLibrariesAlone]) {
    await step();
    console.log(`ok ${step.name}`);
  }
} finally {
  for (const used of [folder, alone]) rmSync(used, { recursive: true, force: true, maxRetries: 10 });
}
