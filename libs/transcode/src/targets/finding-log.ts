import type { CodeTable, Severity } from '#formats';
import type { Finding } from '../target.js';

const MAX_REPEATS = 5;

/** Where in a file, for a program and for a person. */
export type Place = Pick<Finding, 'offset' | 'place'>;

export const WHOLE_FILE: Place = { offset: 0, place: 'the whole file' };

/** How grave it is to break each rule, and what to do about it. */
export type Remedies<Rules> = Readonly<Record<keyof Rules, readonly [Severity, string]>>;

/** Collects the findings of one table of rules. A rule that is broken all through a file is listed a few times. */
export class FindingLog<Rules extends CodeTable> {
  private readonly findings: Finding[] = [];
  private readonly counts = new Map<string, number>();

  constructor(
    private readonly rules: Rules,
    private readonly remedies: Remedies<Rules>,
  ) {}

  /** `where` may be a function, for a place that takes work to describe. */
  add(code: keyof Rules & string, where: Place | (() => Place), message: string, severity?: Severity): void {
    const count = (this.counts.get(code) ?? 0) + 1;
    this.counts.set(code, count);
    if (count > MAX_REPEATS) return;
    const [usual, remedy] = this.remedies[code];
    const place = typeof where === 'function' ? where() : where;
    this.findings.push({ code, severity: severity ?? usual, ...place, message, rule: this.rules[code], remedy });
  }

  list(): Finding[] {
    return this.findings.map((finding) => {
      const unlisted = (this.counts.get(finding.code) ?? 0) - MAX_REPEATS;
      const isLast = this.findings.findLast(({ code }) => code === finding.code) === finding;
      return isLast && unlisted > 0
        ? { ...finding, message: `${finding.message} (and ${unlisted} more like it)` }
        : finding;
    });
  }
}
