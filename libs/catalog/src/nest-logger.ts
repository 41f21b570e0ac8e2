import type { LoggerService } from '@nestjs/common';
import type { Logger } from '#platform';

/** Sends Nest's own messages to the JSON log. Its account of starting up is only of use in debugging. */
export function nestLogger(log: Logger): LoggerService {
  return {
    log: (message: unknown) => log.debug(message),
    warn: (message: unknown) => log.warn(message),
    error: (message: unknown) => log.error(message),
  };
}
