import { Refusal, type Failure } from '#catalog';
import { CarillonError } from '#formats';
import type { JobFailure } from '#jobs';
import { errorMessage, ObjectMissingError } from '#platform';
import { TaskFault } from './thread-pool.js';

/** These tell of the store at one moment, so they are not kept as the answer to an equal request. */
const PASSING_CODES = new Set(['job-result-not-stored', 'limit-result-quota']);

function marked(failure: Failure): JobFailure {
  return PASSING_CODES.has(failure.code) ? { ...failure, isPassing: true } : failure;
}

export function refusalOf(error: unknown): Failure | undefined {
  if (error instanceof Refusal) return marked(error.toFailure());
  const isRefusal = error instanceof CarillonError || (error as { refusal?: unknown } | null)?.refusal === true;
  return isRefusal ? { code: (error as CarillonError).code, message: errorMessage(error) } : undefined;
}

export function faultOf(error: unknown): Failure {
  if (error instanceof TaskFault) return marked({ code: error.code, message: error.message });
  if (error instanceof ObjectMissingError) return { code: 'object-missing', message: error.message };
  return { code: 'job-failed', message: 'The job ended in an unexpected error; the log has the details' };
}
