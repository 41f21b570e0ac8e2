import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { BriefCache, Imports, type ImportView } from '#catalog';

const LOOK_EVERY_MS = 500;

/** Follows imports. All who follow one share each look at it. */
@Injectable()
export class ImportEvents {
  private readonly looks = new BriefCache<ImportView>(LOOK_EVERY_MS);

  constructor(private readonly imports: Imports) {}

  /** The import as it moves on, until it ends or the client goes. */
  async follow(tenantId: string, id: string, gone: AbortSignal): Promise<AsyncIterable<ImportView>> {
    const look = (): Promise<ImportView> => this.imports.get(tenantId, id);
    return this.after(await look(), () => this.looks.recall(id, look), gone);
  }

  private async *after(
    first: ImportView,
    look: () => Promise<ImportView>,
    gone: AbortSignal,
  ): AsyncIterable<ImportView> {
    for (let view = first; !gone.aborted; view = await look()) {
      yield view;
      if (view.status !== 'running') return;
      await sleep(LOOK_EVERY_MS);
    }
  }
}
