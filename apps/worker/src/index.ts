import { NestFactory } from '@nestjs/core';
import { nestLogger } from '#catalog';
import type { Platform } from '#platform';
import { WorkerModule } from './worker.module.js';

export interface RunningWorker {
  /** Lets the jobs in hand finish for a while, then hands them back. */
  close(): Promise<void>;
}

/** Starts taking jobs, and doing the periodic chores. */
export function startWorker(platform: Platform): Promise<RunningWorker> {
  const options = { logger: nestLogger(platform.log), abortOnError: false };
  return NestFactory.createApplicationContext(WorkerModule.on(platform), options);
}
