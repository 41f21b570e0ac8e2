import type { TargetName } from '#media';
import { validate } from '#transcode';
import { type Input, type InputFlags, openFile } from './input.js';
import type { Outcome } from './report.js';
import { describeDiagnostic } from './terminal.js';

export async function validateFile(input: Input, flags: InputFlags & { profile?: TargetName }): Promise<Outcome> {
  const { file } = input;
  const validation = validate(await openFile(input, flags), flags.profile);
  const verdict = `${file}: ${validation.ok ? 'valid' : 'not valid'}${flags.profile ? ` as ${flags.profile}` : ''}`;
  return { json: { file, ...validation }, lines: [verdict, ...validation.diagnostics.flatMap(describeDiagnostic)] };
}
