import { Global, Module } from '@nestjs/common';
import { Cancellation } from './cancellation.js';
import { Dispatcher } from './dispatcher.js';
import { JobLeases } from './job-leases.js';
import { JobWatcher } from './job-watcher.js';
import { Jobs } from './jobs.js';
import { Turns } from './turns.js';

const SERVICES = [Cancellation, Dispatcher, JobLeases, Jobs, JobWatcher, Turns];

/** Adding and following jobs, in any process. */
@Global()
@Module({ providers: SERVICES, exports: SERVICES })
export class JobsModule {}
