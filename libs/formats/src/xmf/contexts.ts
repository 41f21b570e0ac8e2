import { DiagnosticLog, type ReadContext, type Severity } from '../core/index.js';
import type { XMF_DIAGNOSTICS } from './codes.js';

export type XmfContext = ReadContext<keyof typeof XMF_DIAGNOSTICS>;

/** What a parsed node or item costs in memory. It counts as unpacked, so that millions of empty ones are refused. */
const BYTES_PER_STRUCTURE = 512;

export function countStructure(context: XmfContext, offset: number): void {
  context.unpacked.spend(BYTES_PER_STRUCTURE, offset);
}

class PinnedLog extends DiagnosticLog {
  constructor(
    private readonly outer: DiagnosticLog,
    private readonly offset: number,
    private readonly sideFile?: string,
  ) {
    super();
  }

  override report(severity: Severity, code: string, _offset: number, message: string): void {
    this.outer.report(severity, code, this.offset, this.sideFile ? `${this.sideFile}: ${message}` : message);
  }

  override repair(severity: Severity, code: string, offset: number, message: string): void {
    if (this.sideFile) this.report(severity, code, offset, message);
    else this.outer.repair(severity, code, this.offset, message);
  }
}

/** A context for bytes that are not in the file as such: unpacked ones, or a side file. It reports all at `offset`. */
export function pinnedContext(context: ReadContext, offset: number, sideFile?: string): ReadContext {
  return { ...context, baseOffset: 0, diagnostics: new PinnedLog(context.diagnostics, offset, sideFile) };
}
