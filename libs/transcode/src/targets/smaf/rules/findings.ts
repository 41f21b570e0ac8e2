import { type Severity, type SmafChunk, smafChunkName } from '#formats';
import type { Finding } from '../../../target.js';
import { findingOf } from '../../finding-log.js';
import { SMAF_RULES } from '../../../reports/smaf-codes.js';

/** What is wrong and what to do about it. `at` is the chunk concerned; without one, the file as a whole. */
export interface Problem {
  rule: keyof typeof SMAF_RULES;
  at?: Pick<SmafChunk, 'id' | 'offset'>;
  ms?: number;
  message: string;
  remedy: string;
}

export function findingsOf(severity: Severity, problems: Iterable<Problem>): Finding[] {
  return [...problems].map(({ rule, at, ms, message, remedy }) => {
    const chunk = at ? `${smafChunkName(at) || 'junk'} at byte ${at.offset ?? 0}` : 'the file';
    const place = ms === undefined ? chunk : `${chunk}, ${(ms / 1000).toFixed(3)} s`;
    return findingOf(SMAF_RULES, rule, { severity, offset: at?.offset ?? 0, place, message, remedy });
  });
}

export const hex = (byte: number): string => `0x${byte.toString(16).toUpperCase().padStart(2, '0')}`;
