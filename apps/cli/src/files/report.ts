import { CarillonError, FormatError } from '#formats';
import { printable } from './terminal.js';

const SOME_FILE_FAILED = 1;

/** What became of one file, for programs and for people. */
export interface Outcome {
  json: { file: string; ok: boolean; error?: { code: string; message: string; offset?: number } } & Record<
    string,
    unknown
  >;
  lines: string[];
}

export function failureOf(file: string, thrown: unknown): Outcome {
  const code = thrown instanceof CarillonError ? (thrown as CarillonError).code : 'command-crashed';
  const message = thrown instanceof Error ? thrown.message : String(thrown);
  const offset = thrown instanceof FormatError ? thrown.offset : undefined;
  return { json: { file, ok: false, error: { code, message, offset } }, lines: [`${file}: ${message} (${code})`] };
}

/** Turns whatever goes wrong with one file into its outcome, so that the others go on. */
export async function attempt(file: string, work: () => Promise<Outcome>): Promise<Outcome> {
  try {
    return await work();
  } catch (thrown) {
    return failureOf(file, thrown);
  }
}

export function report({ json, lines }: Outcome, asJson: boolean | undefined): void {
  if (!json.ok) process.exitCode = SOME_FILE_FAILED;
  if (asJson) process.stdout.write(`${JSON.stringify(json)}\n`);
  else (json.error ? process.stderr : process.stdout).write(`${lines.map(printable).join('\n')}\n`);
}
