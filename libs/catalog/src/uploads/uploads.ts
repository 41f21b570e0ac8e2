import { Injectable } from '@nestjs/common';
import { Jobs } from '#jobs';
import { Database } from '#platform';
import { type ObjectRef, Objects } from '../objects/objects.js';
import { revisedTone } from '../tones/tone-changes.js';
import { ToneRepository } from '../tones/tone-repository.js';
import { ToneWriter } from '../tones/tone-writer.js';

/** More at once would crowd out the files that requests are waiting for. */
const STORED_AT_ONCE = 25;

/** Stores the files that tenants send. A file that had been lost repairs the tones that need it. */
@Injectable()
export class Uploads {
  constructor(
    private readonly db: Database,
    private readonly jobs: Jobs,
    private readonly objects: Objects,
    private readonly repository: ToneRepository,
    private readonly writer: ToneWriter,
  ) {}

  /** None is collected while the job `heldBy` is unfinished. */
  async store(contents: Uint8Array[], heldBy?: string): Promise<ObjectRef[]> {
    const stored: ObjectRef[] = [];
    const repaired: string[] = [];
    const keeping = { heldBy, onRepair: (sha256: string) => repaired.push(sha256) };
    for (let start = 0; start < contents.length; start += STORED_AT_ONCE) {
      stored.push(...(await this.objects.put(contents.slice(start, start + STORED_AT_ONCE), keeping)));
    }
    if (repaired.length > 0) await this.remake(repaired);
    await this.readAgain(stored.map(({ sha256 }) => sha256));
    return stored;
  }

  /** Whatever took a tone's original may have taken its renditions too. */
  private async remake(hashes: string[]): Promise<void> {
    const tones = await this.db.tone.findMany({
      where: { sha256: { in: hashes }, status: 'ready' },
      select: { id: true, tenantId: true, revision: true },
    });
    await this.jobs.transaction((tx) => this.writer.ingest(tx, tones, 'standard'));
  }

  /** For tones that were rejected for the want of their files. */
  private async readAgain(hashes: string[]): Promise<void> {
    const broken = await this.db.tone.findMany({
      where: { sha256: { in: hashes }, error: { path: ['code'], equals: 'object-missing' } },
      select: { id: true, tenantId: true },
    });
    for (const { id, tenantId } of broken) {
      await this.jobs.transaction(async (tx) => {
        const changes = (await this.repository.lock(tx, tenantId, { ids: [id] })).map((before) => {
          return {
            before,
            after: { ...revisedTone(before, { fields: {} }, new Date(), true), version: before.version },
          };
        });
        await this.writer.commit(tx, changes, { by: {}, lane: 'standard' });
      });
    }
  }
}
