import type { CodesOf, FormatLossCode, LossLog } from '#formats';
import type * as tables from './code-tables.js';

/** Every loss that a conversion reports. */
export type LossCode = FormatLossCode | CodesOf<typeof tables, 'LOSSES'>;

/** Every rule that a profile checks. */
export type FindingCode = CodesOf<typeof tables, 'RULES'>;

export type Losses = LossLog<LossCode>;
