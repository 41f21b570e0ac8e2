import { Injectable, type OnModuleInit } from '@nestjs/common';
import { SetupError } from '#platform';
import { JOB_KINDS, type JobFailure, type JobKind, type Party } from '../job-kind.js';
import type { Checkpoint } from '../job-leases.js';
import type { Transaction } from '../jobs.js';

export interface RunningJob<Payload> extends Party {
  id: string;
  payload: Payload;
  /** The `result` of the last checkpoint of an earlier try, to go on from. */
  resultSoFar: unknown;
  /** Counts this try too. */
  attempts: number;
  /** A fault in this try ends the job. */
  isLastTry: boolean;
  /** Aborts when the worker is stopping, or the job has been cancelled or taken over. */
  signal: AbortSignal;
  /** From 0 to 1. */
  progress: (fraction: number) => void;
  /**
   * Says how far the job is, together with whatever `step` writes. Throws, and commits nothing, once the job has been
   * cancelled or taken over.
   */
  checkpoint(step: Checkpoint | ((tx: Transaction) => Promise<Checkpoint>)): Promise<void>;
  /** Commits `write` together with the job's end, once however often the job runs. `result` is kept with the job. */
  finish(write?: (tx: Transaction) => Promise<unknown>, result?: object): Promise<void>;
}

export interface JobHandler<Payload> {
  /** For work that waits on strangers: this many run at once in a worker, and take no place from other kinds. */
  readonly ownPlaces?: number;
  /** May be called again for the same job, so whatever it does outside `finish` must be safe to repeat. */
  run(job: RunningJob<Payload>): Promise<unknown>;
  /** Records that the job has failed for good, in the transaction that says so. Cancelling does not call it. */
  giveUp?(tx: Transaction, job: RunningJob<Payload>, failure: JobFailure): Promise<unknown>;
}

/** What the handlers' errors mean, which only the application knows. */
export abstract class ErrorReader {
  /** Defined for bad input, which trying again cannot help. */
  abstract refusalOf(error: unknown): JobFailure | undefined;
  abstract faultOf(error: unknown): JobFailure;
}

/** What to do for each kind of job. Features register in their constructors. */
@Injectable()
export class JobHandlers implements OnModuleInit {
  private readonly handlers = new Map<string, JobHandler<unknown>>();

  register<Payload>({ name }: JobKind<Payload>, handler: JobHandler<Payload>): void {
    this.handlers.set(name, handler);
  }

  onModuleInit(): void {
    const unhandled = [...JOB_KINDS].filter((kind) => !this.handlers.has(kind));
    if (unhandled.length > 0) throw new SetupError(`These kinds of job have no handler: ${unhandled.join(', ')}`);
  }

  get(kind: string): JobHandler<unknown> | undefined {
    return this.handlers.get(kind);
  }
}
