import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { registerFileCommands } from './files/commands.js';
import { registerServiceCommands } from './service/commands.js';

const WRONG_USAGE = 2;

const manifest = new URL('../../../../package.json', import.meta.url);
const { version } = JSON.parse(readFileSync(manifest, 'utf8')) as { version: string };

const program = new Command('carillon')
  .description('Inspect, validate, convert, render and catalog ringtones')
  .version(version)
  .exitOverride();

// Each command loads its own code inside its action, so the file commands never load the service.
registerFileCommands(program);
registerServiceCommands(program);

// A reader that has seen enough, such as `head`, closes the pipe.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
  process.exit();
});

try {
  await program.parseAsync();
} catch (error) {
  if (!(error instanceof CommanderError)) throw error;
  process.exitCode = error.exitCode === 0 ? 0 : WRONG_USAGE;
}
