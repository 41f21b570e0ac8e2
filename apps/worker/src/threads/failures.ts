import { Refusal, type Failure } from '#catalog';
import { CarillonError } from '#formats';
import { errorMessage, ObjectMissingError } from '#platform';
import { TaskFault } from './thread-pool.js';

export function refusalOf(error: unknown): Failure | undefined {
  if (error instanceof Refusal) return error.toFailure();
  const isRefusal = error instanceof CarillonError || (error as { refusal?: unknown } | null)?.refusal === true;
  return isRefusal ? { code: (error as CarillonError).code, message: errorMessage(error) } : undefined;
}

export function faultOf(error: unknown): Failure {
  if (error instanceof TaskFault) return { code: error.code, message: error.message };
  if (error instanceof ObjectMissingError) return { code: 'object-missing', message: error.message };
  return { code: 'job-failed', message: 'The job ended in an unexpected error; the log has the details' };
}
