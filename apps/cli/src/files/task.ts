import type { Job } from './output.js';
import { attempt, type Outcome } from './report.js';
import type { FileFlags } from './run.js';

/** One file to write. It is plain data, so that a thread can be given it. */
export interface Task {
  command: 'convert' | 'render';
  job: Job;
  flags: FileFlags;
}

export default function runTask({ command, job, flags }: Task): Promise<Outcome> {
  return attempt(job.file, async () => {
    if (command === 'convert') return (await import('./convert.js')).convertFile(job, flags);
    return (await import('./render.js')).renderFile(job, flags);
  });
}
