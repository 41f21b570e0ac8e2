import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, renameSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { dlsFormat, parseFile, smfFormat, xmfResources, xmfSequence } from '#formats';

export const SONIVOX_RATE = 22050;

const SOURCE = fileURLToPath(new URL('sonivox.c', import.meta.url));
const PROGRAM = fileURLToPath(new URL('../../.cache/sonivox', import.meta.url));

function compiled() {
  if (statSync(PROGRAM, { throwIfNoEntry: false })?.mtimeMs >= statSync(SOURCE).mtimeMs) return PROGRAM;
  mkdirSync(dirname(PROGRAM), { recursive: true });
  execFileSync('cc', ['-O1', '-DDLS_SYNTHESIZER', '-o', `${PROGRAM}.${process.pid}`, SOURCE, '-lsonivox']);
  renameSync(`${PROGRAM}.${process.pid}`, PROGRAM);
  return PROGRAM;
}

/** Plays an XMF on Debian's libsonivox, which has no XMF parser and so is given the bank and the SMF apart. */
export function playOnSonivox(xmf: Uint8Array, seconds: number) {
  const { document } = parseFile(xmf, { limits: { maxFileBytes: Infinity } });
  const dls = xmfResources(document).findLast(({ contents }) => contents?.body.kind === 'dls')?.contents.body.dls;
  const bank = dls ? dlsFormat.write(dls) : new Uint8Array();
  const input = Buffer.concat([bank, smfFormat.write(xmfSequence(document).smf)]);
  const run = spawnSync(compiled(), [String(bank.length), String(seconds)], { input, maxBuffer: 2 ** 30 });
  if (run.status !== 0) return { refusal: String(run.stderr).trim() || String(run.signal) };
  const stereo = new Int16Array(new Uint8Array(run.stdout).buffer);
  const mono = new Float32Array(stereo.length / 2);
  let [peak, clipped] = [0, 0];
  for (let at = 0; at < stereo.length; at++) {
    mono[at >> 1] += stereo[at] / 65536;
    peak = Math.max(peak, Math.abs(stereo[at]) / 32768);
    if (Math.abs(stereo[at]) >= 32767) clipped++;
  }
  return { mono, peak, clippedShare: clipped / stereo.length };
}
