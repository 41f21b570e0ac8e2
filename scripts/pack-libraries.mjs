// Packs the built libraries as @carillon/formats, render and transcode: `pack-libraries.mjs [FOLDER]`.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { PACKAGES, writePackage } from './build/packages.mjs';

const destination = resolve(process.argv[2] ?? '.');
const stage = mkdtempSync(join(tmpdir(), 'carillon-pack-'));
try {
  const folders = Object.keys(PACKAGES).map((name) => {
    writePackage(name, join(stage, name));
    return join(stage, name);
  });
  mkdirSync(destination, { recursive: true });
  execFileSync('npm', ['pack', '--silent', '--pack-destination', destination, ...folders], { stdio: 'inherit' });
} finally {
  rmSync(stage, { recursive: true, force: true });
}
