import { spawnSync } from 'node:child_process';
import { root } from './files.mjs';

/** Runs a script from node_modules with this Node, and ends the process if it fails. */
export function runTool(script, args, { env = {}, quiet = false } = {}) {
  const result = spawnSync(process.execPath, [`node_modules/${script}`, ...args], {
    cwd: root,
    env: { ...process.env, ...env },
    stdio: ['ignore', quiet ? 'pipe' : 'inherit', quiet ? 'pipe' : 'inherit'],
  });
  if (result.status === 0) return;
  if (quiet) process.stderr.write(`${result.stdout}${result.stderr}`);
  process.exit(result.status ?? 1);
}

/** Runs Nx as one process that prints plain lines. */
export function runNx(args, { quiet = false } = {}) {
  runTool('nx/dist/bin/nx.js', args, { quiet, env: { NX_ISOLATE_PLUGINS: 'false', NX_TUI: 'false' } });
}
