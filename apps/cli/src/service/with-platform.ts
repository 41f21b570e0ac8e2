import { assertMigrated, Platform, withDatabase, type Settings } from '#platform';

/** Gives a one-off command the installation's services, whether or not the service is running. */
export function withPlatform<T>(given: Settings, work: (platform: Platform) => Promise<T>): Promise<T> {
  return withDatabase(given, async (settings) => {
    await assertMigrated(settings);
    // The command's own output is on standard output, and is not to be mixed with log lines.
    const platform = await Platform.open({ ...settings, logLevel: 'silent' }, 'cli');
    try {
      return await work(platform);
    } finally {
      await platform.close();
    }
  });
}
