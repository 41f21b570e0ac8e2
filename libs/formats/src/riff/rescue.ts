import { FormatError } from '../core/index.js';

/** Reads one part of a container. A fault in it goes to `report`, so that the rest is still used. A limit is thrown. */
export function rescuing<T>(read: () => T, report?: (error: FormatError) => void): T | undefined {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof FormatError) || error.code.startsWith('limit')) throw error;
    report?.(error);
    return undefined;
  }
}
