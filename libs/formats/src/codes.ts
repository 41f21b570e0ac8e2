import type * as tables from './code-tables.js';
import type { CodesOf } from './core/index.js';

/** Every irregularity that a reader reports. */
export type DiagnosticCode = CodesOf<typeof tables, 'DIAGNOSTICS'>;

/** Every loss that the writer of a format reports. */
export type FormatLossCode = CodesOf<typeof tables, 'LOSSES'>;
