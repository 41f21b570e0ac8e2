import { DEFAULT_LIMITS } from '#formats';
import { ArchiveError } from './errors.js';

export interface ArchiveLimits {
  maxEntries: number;
  maxUnpackedBytes: number;
  maxNesting?: number;
}

export const DEFAULT_ARCHIVE_LIMITS: Readonly<ArchiveLimits> = { maxEntries: 100_000, maxUnpackedBytes: 8 * 2 ** 30 };

/** Counts an archive together with all those inside it, so that many small bombs are refused like one large one. */
export class ArchiveBudget {
  private entries = 0;
  private unpackedBytes = 0;

  constructor(private readonly limits: ArchiveLimits) {}

  get maxNesting(): number {
    return this.limits.maxNesting ?? DEFAULT_LIMITS.maxNesting;
  }

  spendEntries(count: number): void {
    const { maxEntries } = this.limits;
    if ((this.entries += count) <= maxEntries) return;
    const message = `The limit is ${maxEntries} entries; the archive has ${this.entries} or more`;
    throw new ArchiveError('limit-import-entries', message);
  }

  spendBytes(count: number): void {
    const { maxUnpackedBytes } = this.limits;
    if ((this.unpackedBytes += count) <= maxUnpackedBytes) return;
    const message = `The limit is ${maxUnpackedBytes} bytes unpacked; the archive holds ${this.unpackedBytes}`;
    throw new ArchiveError('limit-import-unpacked-size', message);
  }
}
