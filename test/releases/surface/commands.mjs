import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const JSON_RUNS = [
  ['inspect', '--tree', '--events', '--notes'],
  ['validate', '--profile', 'gm-lite'],
  ['convert', '--to', 'rtttl', '--out', '.'],
  ['render', '--fm', '--duration', '1', '--out', '.'],
];

function choicesOf({ argChoices }) {
  return argChoices?.map((choice) => JSON.stringify(choice)) ?? ['any value'];
}

function describeOption(subject, option, surface) {
  const flag = `${subject} ${option.long}`;
  surface.add(flag, ...(option.required || option.optional ? choicesOf(option) : []));
  if (option.required) surface.add(flag, 'requires a value');
  if (option.short) surface.add(flag, option.short);
  if (option.envVar) surface.add(flag, option.envVar);
  if (option.defaultValue !== undefined) surface.add(flag, `default ${JSON.stringify(option.defaultValue)}`);
  if (option.mandatory) surface.add(subject, `requires ${option.long}`);
}

function describeCommand(subject, command, surface) {
  surface.add(subject);
  command.registeredArguments.forEach((argument, at) => {
    surface.add(`${subject} argument ${at}`, ...choicesOf(argument), ...(argument.variadic ? ['repeats'] : []));
    if (argument.required) surface.add(subject, `requires argument ${at}`);
  });
  for (const option of command.options) describeOption(subject, option, surface);
  for (const child of command.commands) {
    for (const name of [child.name(), ...child.aliases()]) describeCommand(`${subject} ${name}`, child, surface);
  }
}

function describeOutput(subject, value, surface) {
  surface.add(subject);
  if (Array.isArray(value)) value.forEach((item) => describeOutput(`${subject}[]`, item, surface));
  else if (value && typeof value === 'object')
    for (const [name, field] of Object.entries(value)) describeOutput(`${subject}.${name}`, field, surface);
}

/** Every command and flag of the program that the `carillon` command builds, and the fields that `--json` prints. */
export async function readCommands({ root, manifest, load }, surface) {
  const { Command } = (await load('commander')).default;
  Command.prototype.parseAsync = async function () {
    describeCommand('carillon', this, surface);
  };
  const command = join(root, manifest.bin.carillon);
  await load(command);

  const cwd = mkdtempSync(join(tmpdir(), 'carillon-surface-'));
  try {
    for (const [name, ...flags] of JSON_RUNS) {
      const args = [command, name, join(root, 'samples/sakura.mid'), '--json', ...flags];
      describeOutput(`carillon ${name} prints`, JSON.parse(spawnSync(process.execPath, args, { cwd }).stdout), surface);
    }
  } finally {
    rmSync(cwd, { recursive: true });
  }
}
