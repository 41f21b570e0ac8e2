import { Injectable } from '@nestjs/common';
import { EXPORT_PREFIX, IMPORT_PREFIX, ImportItems } from '#catalog';
import { Housekeeping } from '#jobs';
import { Database, ObjectStore } from '#platform';

const SWEEP_SECONDS = 600;
/** An archive is stored before its import is committed, and read a moment after its expiry is checked. */
const GRACE_MS = 3_600_000;

/** Removes the archives of imports and exports that have expired, or that were never committed. */
@Injectable()
export class ArchiveSweeper {
  constructor(
    private readonly db: Database,
    private readonly store: ObjectStore,
    housekeeping: Housekeeping,
  ) {
    housekeeping.every(SWEEP_SECONDS, 'Removing archives', () => this.sweep());
  }

  async sweep(now = new Date()): Promise<void> {
    const before = new Date(now.getTime() - GRACE_MS);
    await this.db.export.deleteMany({ where: { expiresAt: { lt: now } } });
    await this.removeUnless(EXPORT_PREFIX, before, (id) => this.db.export.count({ where: { id } }));
    await this.removeUnless(IMPORT_PREFIX, before, async (id) => {
      const owners = await this.db.import.count({
        where: { id, OR: [{ expiresAt: null }, { expiresAt: { gt: before } }] },
      });
      if (owners === 0) await new ImportItems(this.db, id).dropWork();
      return owners;
    });
  }

  private async removeUnless(prefix: string, before: Date, owners: (id: string) => Promise<number>): Promise<void> {
    for await (const { key, modifiedAt } of this.store.list(prefix)) {
      if (modifiedAt < before && (await owners(key.split('/')[1])) === 0) await this.store.delete(key);
    }
  }
}
