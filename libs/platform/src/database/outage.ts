import { errorCode, ServiceUnavailableError } from '../errors.js';

/** Prisma's codes for a server that cannot be reached or used, and for a pool with no connection to give. */
const PRISMA_OUTAGE = /^P(100[0-38]|101[017]|2024|2037)$/;

/** SQLSTATE: connection exception, insufficient resources, shutdown or start-up, read-only standby, I/O error. */
const SQL_OUTAGE = /^(08...|53...|57P0.|25006|58030)$/;

/** node-postgres and Prisma's transaction manager give these no code of their own. */
const OUTAGE_MESSAGE =
  /Connection terminated|timeout exceeded when trying to connect|connection error and is not queryable|Unable to start a transaction in the given time/;

const ADAPTER_OUTAGES = new Set<unknown>(['DatabaseNotReachable', 'ConnectionClosed', 'SocketTimeout']);

interface WrappedError {
  message?: unknown;
  kind?: unknown;
  syscall?: unknown;
  originalCode?: unknown;
  clientVersion?: unknown;
  cause?: WrappedError;
  meta?: { driverAdapterError?: WrappedError };
}

function isDatabaseOutage(error: WrappedError | undefined): boolean {
  if (!error) return false;
  const code = typeof error.originalCode === 'string' ? error.originalCode : (errorCode(error) ?? '');
  const isSocketFailure = error.syscall === 'connect' || (error.clientVersion !== undefined && /^E[A-Z_]+$/.test(code));
  return (
    isSocketFailure ||
    PRISMA_OUTAGE.test(code) ||
    SQL_OUTAGE.test(code) ||
    ADAPTER_OUTAGES.has(error.kind) ||
    (typeof error.message === 'string' && OUTAGE_MESSAGE.test(error.message)) ||
    isDatabaseOutage(error.meta?.driverAdapterError ?? error.cause)
  );
}

/** The outage behind an error of the database, queue or store; undefined for any other failure. */
export function asOutage(error: unknown): ServiceUnavailableError | undefined {
  if (error instanceof ServiceUnavailableError) return error;
  return isDatabaseOutage(error as WrappedError) ? new ServiceUnavailableError('database', error) : undefined;
}
