import { Refusal, type StatusFailure } from '#catalog';
import { CarillonError } from '#formats';
import { errorMessage, ObjectMissingError } from '#platform';
import { TaskFault } from './thread-pool.js';

export function refusalOf(error: unknown): StatusFailure | undefined {
  if (error instanceof Refusal) return error.toFailure();
  const isRefusal = error instanceof CarillonError || (error as { refusal?: unknown } | null)?.refusal === true;
  return isRefusal ? { status: 422, code: (error as CarillonError).code, message: errorMessage(error) } : undefined;
}

export function faultOf(error: unknown): StatusFailure {
  if (error instanceof TaskFault) return { status: 422, code: error.code, message: error.message };
  if (error instanceof ObjectMissingError) return { status: 500, code: 'object-missing', message: error.message };
  return { status: 500, code: 'job-failed', message: 'The job ended in an unexpected error; the log has the details' };
}
