/** Stable codes, each with the sentence that docs/codes.md prints for it. */
export type CodeTable = Readonly<Record<string, string>>;

/** The codes of those tables of a module whose names end in `_${Kind}`. */
export type CodesOf<Tables, Kind extends string> = {
  [Name in keyof Tables]: Name extends `${string}_${Kind}` ? keyof Tables[Name] & string : never;
}[keyof Tables];

/** One of the known codes, which editors offer, or any other: later releases add codes. */
export type OrLater<Code extends string> = Code | (string & NonNullable<unknown>);

/** `error`: content was lost, or a rule is broken. `warning`: irregular, but all of it plays. `info`: worth knowing. */
export type Severity = 'error' | 'warning' | 'info';

/** One irregularity in a file. */
export interface Diagnostic<Code extends string = string> {
  code: Code;
  severity: Severity;
  /** Byte offset in the file. Inside compressed content, the offset of that content. */
  offset: number;
  message: string;
}

/** Something that a conversion dropped or approximated. */
export interface Loss<Code extends string = string> {
  code: Code;
  count: number;
  message: string;
}

/** Keeps the first few entries of each code, so that a hostile file cannot fill memory with them. */
export class CappedLog<Entry extends Diagnostic> {
  private readonly entries: Entry[] = [];
  private readonly counts = new Map<string, number>();

  constructor(private readonly maxRepeats: number) {}

  /** `describe` runs only for an entry that is kept. */
  protected record(code: string, describe: () => Entry): void {
    const count = (this.counts.get(code) ?? 0) + 1;
    this.counts.set(code, count);
    if (count <= this.maxRepeats) this.entries.push(describe());
  }

  list(): Entry[] {
    const lastOfCode = new Map(this.entries.map((entry) => [entry.code, entry]));
    return this.entries.map((entry) => {
      const unlisted = lastOfCode.get(entry.code) === entry ? (this.counts.get(entry.code) ?? 0) - this.maxRepeats : 0;
      return unlisted > 0 ? { ...entry, message: `${entry.message} (and ${unlisted} more like it)` } : entry;
    });
  }
}

/** Collects diagnostics, 20 of a code at most. */
export class DiagnosticLog<Code extends string = string> extends CappedLog<Diagnostic> {
  private structureRepaired = false;

  constructor() {
    super(20);
  }

  /** Whether the document differs in structure from the input, so that writing it gives other bytes. */
  get repaired(): boolean {
    return this.structureRepaired;
  }

  report(severity: Severity, code: Code, offset: number, message: string): void {
    this.record(code, () => ({ code, severity, offset, message }));
  }

  /** Reports an irregularity that the document does not keep. */
  repair(severity: Severity, code: Code, offset: number, message: string): void {
    this.structureRepaired = true;
    this.report(severity, code, offset, message);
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

  /** Takes over the losses of an attempt that is kept. */
  addAll(attempt: LossLog): void {
    for (const { code, message, count } of attempt.list()) this.add(code as Code, message, count);
  }

  list(): Loss[] {
    return [...this.entries.values()].map((loss) => ({ ...loss }));
  }
}
