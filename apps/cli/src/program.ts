import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';

const WRONG_USAGE = 2;

/** Runs the command line with the commands that each of `registrations` adds. */
export async function runProgram(...registrations: ((program: Command) => void)[]): Promise<void> {
  const { version } = createRequire(import.meta.url)('carillon/package.json') as { version: string };
  const program = new Command('carillon')
    .description('Inspect, validate, convert, render and catalog ringtones')
    .version(version)
    .exitOverride();
  for (const register of registrations) register(program);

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
}
