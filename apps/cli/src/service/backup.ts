import {
  assertInstalled,
  backUp,
  Installation,
  lackingFiles,
  moveInstallation,
  readBackupManifest,
  restore,
} from '#platform';
import { SetupError, withDatabase, type Settings, type Transfer } from '#platform';

function report(verb: string, { rows, objects }: Transfer, missing = 0): void {
  console.log(`${verb} ${rows} rows and ${objects.count} objects (${(objects.bytes / 2 ** 20).toFixed(1)} MiB)`);
  if (objects.damaged.length + missing === 0) return;
  for (const key of objects.damaged) console.error(`carillon: ${key} does not match its hash, and was left out`);
  if (missing > 0) console.error(`carillon: ${missing} of the backup's objects are missing from it`);
  console.error('carillon: run `carillon doctor` to remake what can be remade');
  process.exitCode = 1;
}

async function reportLacking(folder: string): Promise<void> {
  for await (const { key, toneId, role } of lackingFiles(folder)) {
    console.error(`carillon: the backup lacks ${role} of tone ${toneId}: ${key} is missing`);
    process.exitCode = 1;
  }
}

export async function runBackup(given: Settings, _options: object, folder: string): Promise<void> {
  report('Backed up', await withDatabase(given, (settings) => backUp(settings, folder)));
  await reportLacking(folder);
}

export async function runRestore(given: Settings, _options: object, folder: string): Promise<void> {
  // Before the data folder is made, so that a mistyped path leaves nothing behind.
  await readBackupManifest(folder);
  const restored = await withDatabase(given, (settings) => restore(settings, folder), { create: true });
  report('Restored', restored, restored.missing);
  await reportLacking(folder);
}

/** The settings name the destination; the source is what the data folder holds. */
export async function runMove(given: Settings): Promise<void> {
  if (!given.databaseUrl && !given.s3Endpoint) {
    throw new SetupError('Say where to move to: set CARILLON_DATABASE_URL, the CARILLON_S3_* settings, or both');
  }
  assertInstalled(given);
  // Claiming the folder keeps the service from accepting tones that the copy would miss.
  const source = await Installation.claim({ ...given, databaseUrl: undefined, s3Endpoint: undefined });
  try {
    const target = { ...given, databaseUrl: given.databaseUrl ?? source.settings.databaseUrl };
    report('Moved', await moveInstallation(source.settings, target));
  } finally {
    await source.close();
  }
}
