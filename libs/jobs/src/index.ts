export { Cancellation, wasAbandoned } from './cancellation.js';
export {
  defineJob,
  type JobFailure,
  type JobKind,
  type NewJob,
  type Party,
  partyName,
  QUEUE_NAMES,
} from './job-kind.js';
export { hasEnded, JobWatcher } from './job-watcher.js';
export { addJobs, isCurrent, Jobs, QueueFullError, shownTo, type Transaction } from './jobs.js';
export { JobsModule } from './jobs.module.js';
export { Housekeeping } from './running/housekeeping.js';
export { type JobHandler, JobHandlers, type RunningJob } from './running/job-handlers.js';
export { RunnerModule } from './running/runner.module.js';
