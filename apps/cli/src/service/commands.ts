import { setFlagsFromString } from 'node:v8';
import type { Command } from 'commander';
import type { Settings } from '#platform';

type Action<Options> = (settings: Settings, options: Options, ...args: string[]) => Promise<void>;

/**
 * Outside a worker the only WebAssembly is Prisma's query compiler. Optimizing it at V8's usual first sign of use costs
 * a second and 40 MB, so it must run 500 times as much first.
 */
const PATIENT_WASM = '--wasm-tiering-budget=1000000000';

/** On a machine with memory to spare, V8 would let some 100 MB of garbage gather in the API between collections. */
const THRIFTY_HEAP = '--optimize-for-size';

/** Loads a command's code only when it runs, so that the file commands load none of the service. */
function lazily<Options>(load: () => Promise<Action<Options>>): (this: Command) => Promise<void> {
  return async function () {
    if (this.name() !== 'worker') setFlagsFromString(PATIENT_WASM);
    if (this.name() === 'api') setFlagsFromString(THRIFTY_HEAP);
    const { runCommand } = await import('./run-command.js');
    await runCommand(this.opts(), async (settings) => (await load())(settings, this.opts() as Options, ...this.args));
  };
}

function serviceCommand(parent: Command, usage: string, description: string): Command {
  return parent
    .command(usage)
    .description(description)
    .option('--data <dir>', 'the data folder (default: CARILLON_DATA, or .carillon)');
}

function listening(command: Command): Command {
  return command
    .option('--host <host>', 'the address to listen on (default: CARILLON_HOST, or 127.0.0.1)')
    .option('--port <port>', 'the port; 0 picks a free one (default: CARILLON_PORT, or 3000)');
}

function registerKeyCommands(program: Command): void {
  const keys = program.command('keys').description('create, list and revoke API keys');
  const keyCommand = (usage: string, description: string): Command =>
    serviceCommand(keys, usage, description)
      .option('--tenant <name>', 'whose keys', 'default')
      .option('--json', 'print JSON');
  const load = (): Promise<typeof import('./keys.js')> => import('./keys.js');

  keyCommand('create', 'make a key and print its secret, which is shown only once')
    .option('--name <name>', 'what the key is for', 'unnamed')
    .option('--scopes <scopes>', 'of storefront, read, write and admin, with commas', 'read,write')
    .option('--new-tenant', 'make the tenant too')
    .action(lazily(async () => (await load()).createKey));
  keyCommand('list', "list a tenant's keys").action(lazily(async () => (await load()).listKeys));
  keyCommand('revoke <id>', 'end a key').action(lazily(async () => (await load()).revokeKey));
}

function registerUpkeepCommands(program: Command): void {
  serviceCommand(program, 'doctor', 'check the database against the store, and repair what can be remade')
    .option('--dry-run', 'only report')
    .option('--quick', 'compare sizes, without reading each object to check its hash')
    .option('--json', 'print JSON')
    .action(lazily(async () => (await import('./doctor/doctor.js')).runDoctor));

  const load = (): Promise<typeof import('./backup.js')> => import('./backup.js');
  serviceCommand(
    program,
    'backup <dir>',
    'copy database and objects into a new folder; the service may be running',
  ).action(lazily(async () => (await load()).runBackup));
  serviceCommand(program, 'restore <dir>', 'fill an empty installation from a backup').action(
    lazily(async () => (await load()).runRestore),
  );
  serviceCommand(program, 'move', 'copy an embedded installation to the configured PostgreSQL and S3').action(
    lazily(async () => (await load()).runMove),
  );
}

/** Adds the commands that run and look after the service. */
export function registerServiceCommands(program: Command): void {
  listening(
    serviceCommand(program, 'serve', 'run the API, the console and a worker; embedded services unless configured'),
  ).action(lazily(async () => (await import('./serve.js')).serve));
  listening(serviceCommand(program, 'api', 'run one API process')).action(
    lazily(async () => (await import('./api.js')).runApi),
  );
  serviceCommand(program, 'worker', 'run one worker process').action(
    lazily(async () => (await import('./worker.js')).runWorker),
  );
  serviceCommand(program, 'migrate', 'bring the database and the store up to this version').action(
    lazily(async () => (await import('./migrate.js')).runMigrate),
  );
  registerKeyCommands(program);
  registerUpkeepCommands(program);
}
