import { getSystemErrorMap } from 'node:util';
import type { Diagnostic } from '#formats';
import type { Finding } from '#transcode';

/** Text from a file, with the control characters that a terminal would obey made visible. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, (character) =>
    /\s/.test(character) ? ' ' : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function formatDuration(ms: number): string {
  const tenths = Math.round(ms / 100);
  return `${Math.floor(tenths / 600)}:${((tenths % 600) / 10).toFixed(1).padStart(4, '0')}`;
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

export function describeDiagnostic(diagnostic: Diagnostic | Finding): string[] {
  const { severity, code, offset, message } = diagnostic;
  if (!('remedy' in diagnostic)) return [`  ${severity} ${code} at byte ${offset}: ${message}`];
  const { place, rule, remedy } = diagnostic;
  return [`  ${severity} ${code} at ${place}: ${message}`, `    rule: ${rule}`, `    remedy: ${remedy}`];
}

/** "no such file or directory", without the call and path that Node adds. */
export function describeSystemError(error: unknown): string {
  const { errno, message } = error as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno ?? 0)?.[1] ?? message;
}
