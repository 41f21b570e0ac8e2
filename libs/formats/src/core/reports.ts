/** Stable codes, each with the sentence that docs/codes.md prints for it. */
export type CodeTable = Readonly<Record<string, string>>;

/** `error`: content was lost, or a rule is broken. `warning`: irregular, but all of it plays. `info`: worth knowing. */
export type Severity = 'error' | 'warning' | 'info';

/** One irregularity in a file. */
export interface Diagnostic {
  code: string;
  severity: Severity;
  /** Byte offset in the file. Inside compressed content, the offset of that content. */
  offset: number;
  message: string;
}

/** Something that a conversion dropped or approximated. */
export interface Loss {
  code: string;
  count: number;
  message: string;
}

const MAX_REPEATS = 20;

/** Collects diagnostics. Repeats of one code are capped, so that a hostile file cannot fill memory with them. */
export class DiagnosticLog<Code extends string = string> {
  private readonly entries: Diagnostic[] = [];
  private readonly counts = new Map<string, number>();
  private structureRepaired = false;

  /** Whether the document differs in structure from the input, so that writing it gives other bytes. */
  get repaired(): boolean {
    return this.structureRepaired;
  }

  report(severity: Severity, code: Code, offset: number, message: string): void {
    const count = (this.counts.get(code) ?? 0) + 1;
    this.counts.set(code, count);
    if (count <= MAX_REPEATS) this.entries.push({ code, severity, offset, message });
  }

  /** Reports an irregularity that the document does not keep. */
  repair(severity: Severity, code: Code, offset: number, message: string): void {
    this.structureRepaired = true;
    this.report(severity, code, offset, message);
  }

  list(): Diagnostic[] {
    const seen = new Map<string, number>();
    return this.entries.map((entry) => {
      const position = (seen.get(entry.code) ?? 0) + 1;
      seen.set(entry.code, position);
      const unlisted = position === MAX_REPEATS ? (this.counts.get(entry.code) ?? 0) - MAX_REPEATS : 0;
      return unlisted > 0 ? { ...entry, message: `${entry.message} (and ${unlisted} more like it)` } : entry;
    });
  }
}

/** Collects losses, adding up the counts of equal ones. */
export class LossLog<Code extends string = string> {
  private readonly entries = new Map<string, Loss>();

  /** A count of zero records nothing, so callers need no guard. */
  add(code: Code, message: string, count: number = 1): void {
    if (count <= 0) return;
    const key = `${code} ${message}`;
    const entry = this.entries.get(key);
    if (entry) entry.count += count;
    else this.entries.set(key, { code, count, message });
  }

  list(): Loss[] {
    return [...this.entries.values()].map((loss) => ({ ...loss }));
  }
}
