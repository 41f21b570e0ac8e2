export { Housekeeping } from './housekeeping.js';
export { type JobHandler, JobHandlers, type RunningJob } from './job-handlers.js';
export { faultOf } from './job-runner.js';
