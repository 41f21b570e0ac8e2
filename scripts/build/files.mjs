import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));

/** Every file below `folder`, or none where it does not exist. */
export function filesIn(folder) {
  if (!existsSync(folder)) return [];
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory() ? filesIn(join(folder, entry.name)) : [join(folder, entry.name)],
  );
}

export function isTestCode(file) {
  return /\.spec\.tsx?$|[\\/]testing[\\/]/.test(file);
}

export function writeOutput(file, content) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, content);
}
