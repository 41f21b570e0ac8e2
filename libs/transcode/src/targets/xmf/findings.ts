import type { ParsedFile, Severity } from '#formats';
import type { Finding } from '../../target.js';
import { CONTAINER_RULES } from './codes.js';

const MOST_REPEATS = 20;

/** Where in a file a rule is broken. */
export interface Place {
  place: string;
  offset: number;
}

export const HEADER: Place = { place: 'file header', offset: 0 };

/** Collects what the rules of one profile find. */
export class Findings {
  readonly list: Finding[] = [];

  constructor(readonly profile: string) {}

  /** The remedy for whatever a conversion puts right. */
  get convert(): string {
    return `Convert the file to ${this.profile}.`;
  }

  error(code: keyof typeof CONTAINER_RULES, at: Place, message: string, remedy: string = this.convert): void {
    this.add('error', code, at, message, remedy);
  }

  warning(code: keyof typeof CONTAINER_RULES, at: Place, message: string, remedy: string = this.convert): void {
    this.add('warning', code, at, message, remedy);
  }

  wrongFormat(file: ParsedFile, wanted: string): Finding[] {
    this.error('container-format', HEADER, `The file is ${file.format.name.toUpperCase()}, not ${wanted}`);
    return this.list;
  }

  private add(
    severity: Severity,
    code: keyof typeof CONTAINER_RULES,
    at: Place,
    message: string,
    remedy: string,
  ): void {
    if (this.list.filter((finding) => finding.code === code && finding.severity === severity).length >= MOST_REPEATS)
      return;
    this.list.push({ code, severity, ...at, message, rule: CONTAINER_RULES[code], remedy });
  }
}

export function passes(findings: readonly Finding[]): boolean {
  return findings.every(({ severity }) => severity !== 'error');
}
