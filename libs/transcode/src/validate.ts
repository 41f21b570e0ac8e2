import { type Diagnostic, type ParsedFile, parseFile, type ReadOptions } from '#formats';
import type { TargetName } from '#media';
import { targetNamed } from './registry.js';
import type { Finding } from './target.js';

/** Whether a file follows its format or a profile, and where it does not. */
export interface Validation {
  /** True when no diagnostic is an error. */
  ok: boolean;
  profile: TargetName | null;
  /** What reading found, then what the profile's rules found. */
  diagnostics: (Diagnostic | Finding)[];
}

/** Checks a file against a target's rules; without one, against its own format alone. */
export function validate(input: Uint8Array | ParsedFile, profile?: TargetName, options: ReadOptions = {}): Validation {
  const target = profile && targetNamed(profile);
  const file = 'song' in input ? input : parseFile(input, options);
  const diagnostics = [...file.diagnostics, ...(target?.validate(file) ?? [])];
  return { ok: diagnostics.every(({ severity }) => severity !== 'error'), profile: profile ?? null, diagnostics };
}
