import { Global, Module } from '@nestjs/common';
import { errorMessage, Settings, SetupError } from '#platform';
import { shareBank } from '#render/node';
import { threadModule } from './thread-module.js';
import { ThreadPool } from './thread-pool.js';

/** The bank is read once, and its waves are decoded once, for all threads. */
async function createPool(settings: Settings): Promise<ThreadPool> {
  const bank = await shareBank(settings.bank).catch((error: unknown) => {
    throw new SetupError(errorMessage(error));
  });
  return new ThreadPool(settings, { shared: bank, preload: threadModule('engine').href });
}

@Global()
@Module({ providers: [{ provide: ThreadPool, useFactory: createPool, inject: [Settings] }], exports: [ThreadPool] })
export class ThreadsModule {}
