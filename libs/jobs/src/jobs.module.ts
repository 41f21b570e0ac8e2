import { Global, Module } from '@nestjs/common';
import { Dispatcher } from './dispatcher.js';
import { JobLeases } from './job-leases.js';
import { JobWatcher } from './job-watcher.js';
import { Jobs } from './jobs.js';

const SERVICES = [Dispatcher, JobLeases, Jobs, JobWatcher];

/** Adding and following jobs, in any process. */
@Global()
@Module({ providers: SERVICES, exports: SERVICES })
export class JobsModule {}
