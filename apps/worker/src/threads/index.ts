export { faultOf, refusalOf } from './failures.js';
export type { Task, TaskContext } from './task.js';
export { threadModule } from './thread-module.js';
export { type PartTaker, TaskFault, type TaskOwner, ThreadPool } from './thread-pool.js';
