/** A service that Carillon depends on. */
export type ServiceName = 'database' | 'queue' | 'store';

const SERVICE_LABELS: Record<ServiceName, string> = {
  database: 'database',
  queue: 'job queue',
  store: 'object store',
};

/** An outage, so the same work may succeed later. The message is fit for a client; the detail is in `cause`. */
export class ServiceUnavailableError extends Error {
  override name = 'ServiceUnavailableError';
  readonly code = 'service-unavailable';
  readonly retryAfterSeconds = 2;

  constructor(
    readonly service: ServiceName,
    cause?: unknown,
  ) {
    super(`The ${SERVICE_LABELS[service]} is unavailable`, { cause });
  }
}

/** Something that the operator has to put right. The message says what, and is shown without a stack. */
export class SetupError extends Error {
  override name = 'SetupError';
}

/** The `code` of a system, driver or client error. */
export function errorCode(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null | undefined)?.code;
  return typeof code === 'string' ? code : undefined;
}

/** One line for any thrown value. A refused dual-stack connection has a code but no message. */
export function errorMessage(error: unknown): string {
  const message = (error as { message?: unknown } | null | undefined)?.message;
  const lines = typeof message === 'string' ? message.trim().split(/\s*\n\s*/) : [];
  return lines.join(' ') || (errorCode(error) ?? String(error));
}

/** What lies at the bottom of an error, for the operator: `AccessDenied: Access Denied`. */
export function causeOf(error: unknown): string {
  if (error instanceof ServiceUnavailableError && error.cause !== undefined) return causeOf(error.cause);
  const [code, message] = [errorCode(error), errorMessage(error)];
  return code && !message.includes(code) ? `${code}: ${message}` : message;
}
