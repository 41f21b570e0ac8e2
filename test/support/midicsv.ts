import { spawnSync } from 'node:child_process';

/** The sounding note-ons that midicsv finds, or what it says when it cannot read the file. */
export function countWithMidicsv(bytes) {
  const { error, status, stdout, stderr } = spawnSync('midicsv', {
    input: bytes,
    encoding: 'latin1',
    maxBuffer: 2 ** 28,
  });
  if (error && error.code !== 'EPIPE') throw error;
  if (status !== 0) return stderr.trim();
  return stdout.match(/^\d+, \d+, Note_on_c, \d+, \d+, [1-9]/gm)?.length ?? 0;
}
