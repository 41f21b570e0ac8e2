import { type Command, Option } from 'commander';
import type { ImportCommandOptions } from './run-import.js';

/** Adds `carillon import`. Its code is loaded only when it runs. */
export function registerImportCommand(program: Command): void {
  program
    .command('import')
    .description('import a folder or ZIP of tones, with its manifest, into a running service')
    .argument('<path>', 'a folder or ZIP')
    .addOption(new Option('--url <url>', 'address of the service').env('CARILLON_URL').makeOptionMandatory())
    .addOption(new Option('--key <key>', 'API key; failing that, CARILLON_ADMIN_KEY').env('CARILLON_API_KEY'))
    .option('--manifest <file>', 'a manifest on disk or in the archive, or "none"')
    .option('--dry-run', 'report what would happen and change nothing')
    .option('--sheet <name>', 'the only sheet of a workbook to read')
    .option('--columns <pairs>', 'what columns mean, as in Nr=sku,Notes=ignore')
    .option('--encoding <name>', 'text encoding of the manifest')
    .option('--name-encoding <name>', 'encoding of file names in the ZIP')
    .addOption(new Option('--date-order <order>', 'how to read 03/04/2026').choices(['dmy', 'mdy', 'ymd']))
    .addOption(new Option('--decimal <mark>', 'how to read 1,250').choices(['point', 'comma']))
    .option('--currency <code>', 'currency of prices that name none')
    .option('--provider <name>', "who delivers; no row changes another provider's tone")
    .addOption(new Option('--unlisted <state>', 'files that the manifest does not name').choices(['draft', 'publish']))
    .option('--uses <types>', 'further DDEX use types that allow a sale')
    .option('--rescue', 'take damaged files for what can be saved of them')
    .option('--report <file>', 'save the report as CSV, or as JSON if the name ends in .json')
    .option('--json', 'print the finished import as JSON')
    .action(async (path: string, options: ImportCommandOptions) => {
      process.exitCode = await (await import('./run-import.js')).runImport(path, options);
    });
}
