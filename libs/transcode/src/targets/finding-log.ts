import { CappedLog, type CodeTable, type Severity } from '#formats';
import type { Finding } from '../target.js';

/** Where in a file, for a program and for a person. */
export type Place = Pick<Finding, 'offset' | 'place'>;

export const WHOLE_FILE: Place = { offset: 0, place: 'the whole file' };

/** How grave it is to break each rule, and what to do about it. */
export type Remedies<Rules> = Readonly<Record<keyof Rules, readonly [Severity, string]>>;

export function findingOf<Rules extends CodeTable>(
  rules: Rules,
  code: keyof Rules & string,
  { severity, offset, place, message, remedy }: Omit<Finding, 'code' | 'rule'>,
): Finding {
  return { code, severity, offset, place, message, rule: rules[code], remedy };
}

/** Collects the findings of one table of rules. A rule that is broken all through a file is listed a few times. */
export class FindingLog<Rules extends CodeTable> extends CappedLog<Finding> {
  constructor(
    private readonly rules: Rules,
    private readonly remedies: Remedies<Rules>,
  ) {
    super(5);
  }

  /** `where` may be a function, for a place that takes work to describe. */
  add(code: keyof Rules & string, where: Place | (() => Place), message: string, severity?: Severity): void {
    this.record(code, () => {
      const [usual, remedy] = this.remedies[code];
      const place = typeof where === 'function' ? where() : where;
      return findingOf(this.rules, code, { severity: severity ?? usual, ...place, message, remedy });
    });
  }
}
