import { asOutage, causeOf, errorMessage, loadSettings, SetupError, unknownVariables, variableOf } from '#platform';
import type { Settings } from '#platform';

/** Options that stand for the setting of the same name. */
const SETTING_OPTIONS = ['host', 'port', 'data'];

const FAILED = 1;
const WRONG_USAGE = 2;

/** The one line for a failure that the operator can act on; undefined for a bug, which keeps its stack. */
function explain(error: unknown): string | undefined {
  if (error instanceof SetupError || (error as Error).name === 'Refusal') return errorMessage(error);
  const outage = asOutage(error);
  return outage && `${outage.message}: ${causeOf(outage)}`;
}

/** Checks the settings, runs a service command, and turns its failure into a line and an exit status. */
export async function runCommand(
  options: Record<string, unknown>,
  command: (settings: Settings) => Promise<void>,
): Promise<void> {
  // Through the environment, the options also reach the processes that `serve` starts.
  for (const name of SETTING_OPTIONS) {
    const value = options[name];
    if (typeof value === 'string') process.env[variableOf(name)] = value;
  }
  let settings: Settings | undefined;
  try {
    settings = loadSettings();
    for (const name of process.send ? [] : unknownVariables())
      console.error(`carillon: ${name} is not a setting, and is ignored`);
    await command(settings);
  } catch (error) {
    const line = explain(error);
    if (line === undefined) throw error;
    console.error(`carillon: ${line}`);
    process.exit(settings ? FAILED : WRONG_USAGE);
  }
}
