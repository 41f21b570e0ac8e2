import { Injectable } from '@nestjs/common';
import { type Examination, Objects, type Product, type Recipe, type Source } from '#catalog';
import { Settings } from '#platform';
import { type PartTaker, type TaskOwner, ThreadPool } from '../threads/index.js';
import type { HeadedPiece } from './flow.js';
import type { LoadedSource } from './opening.js';

const TASKS = new URL('tasks.js', import.meta.url);

/** The formats, the transcoder and the renderer, as seen from the worker's main thread. */
@Injectable()
export class Engine {
  constructor(
    private readonly settings: Settings,
    private readonly objects: Objects,
    private readonly pool: ThreadPool,
  ) {}

  /** `atHand` has contents by hash that need not be in the store. */
  async load({ sha256, sideFiles, ...rest }: Source, atHand?: ReadonlyMap<string, Uint8Array>): Promise<LoadedSource> {
    const { maxFileBytes, maxUnpackedBytes, maxEvents, maxNesting, maxRenderSeconds } = this.settings;
    const [bytes, ...sides] = await Promise.all(
      [{ sha256 }, ...sideFiles].map(async (file) => atHand?.get(file.sha256) ?? this.objects.read(file.sha256)),
    );
    return {
      ...rest,
      bytes,
      sideFiles: sideFiles.map(({ name }, index) => ({ name, bytes: sides[index] })),
      limits: { maxFileBytes, maxUnpackedBytes, maxEvents, maxNesting },
      maxRenderSeconds,
      memoryBytes: this.settings.jobMemoryBytes,
    };
  }

  examine(source: LoadedSource, owner: TaskOwner): Promise<Examination> {
    return this.pool.run({ module: TASKS, name: 'examine', input: source }, owner);
  }

  make(source: LoadedSource, recipe: Recipe, owner: TaskOwner): Promise<Product> {
    return this.pool.run({ module: TASKS, name: 'make', input: { source, recipe } }, owner);
  }

  makeInPieces(
    source: LoadedSource,
    recipe: Recipe,
    owner: TaskOwner,
    take: PartTaker<HeadedPiece>,
  ): Promise<Omit<Product, 'bytes'>> {
    return this.pool.run({ module: TASKS, name: 'makeInPieces', input: { source, recipe } }, owner, take);
  }
}
