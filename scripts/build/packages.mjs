import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { filesIn, root, writeOutput } from './files.mjs';

const SCOPE = '@carillon';

/** In the order of their dependencies. `holds` names the libraries inside; `also`, what no import of ours shows. */
export const PACKAGES = {
  formats: {
    description: 'Reads and writes ringtone formats: SMF, SMAF, XMF and more',
    holds: ['media', 'formats'],
    // iconv-lite imports these two of Node's modules, which a browser bundle must find in node_modules.
    also: ['buffer', 'string_decoder'],
  },
  render: { description: 'Renders ringtones as audio and pictures', holds: ['render'], also: [] },
  transcode: { description: 'Converts ringtones between formats and handsets', holds: ['transcode'], also: [] },
};

const whole = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

function packageOf(path) {
  const library = /^\.\/dist\/libs\/([^/]+)\//.exec(path)?.[1];
  return Object.keys(PACKAGES).find((name) => PACKAGES[name].holds.includes(library));
}

/** `./render/node` of the whole is `./node` of the package. Siblings reach `#render/node` as `./internal/render/node`. */
function exportsOf(name) {
  const entries = Object.entries(whole.exports)
    .filter(([, paths]) => packageOf(paths.default) === name)
    .map(([entry, paths]) => [entry.replace(`./${name}`, '.'), paths]);
  const internals = Object.entries(whole.imports)
    .filter(([, path]) => packageOf(path) === name)
    .map(([alias, path]) => [`./internal/${alias.slice(1)}`, path]);
  return Object.fromEntries([...entries, ...internals, ['./package.json', './package.json']]);
}

function manifestOf(name, code) {
  const { description, also } = PACKAGES[name];
  const mentions = (specifier) => [`'${specifier}'`, `'${specifier}/`, `\`${specifier}/`].some((s) => code.includes(s));
  const imports = {};
  const dependencies = {};
  for (const [alias, path] of Object.entries(whole.imports).filter(([alias]) => mentions(alias))) {
    const owner = packageOf(path);
    imports[alias] = owner === name ? path : `${SCOPE}/${owner}/internal/${alias.slice(1)}`;
    // Internal entries promise nothing, so siblings must be of one version.
    if (owner !== name) dependencies[`${SCOPE}/${owner}`] = whole.version;
  }
  for (const [dependency, range] of Object.entries(whole.dependencies)) {
    if (mentions(dependency) || also.includes(dependency)) dependencies[dependency] = range;
  }
  const browser = Object.fromEntries(Object.entries(whole.browser).filter(([path]) => packageOf(path) === name));
  const { version, type, engines } = whole;
  const identity = { name: `${SCOPE}/${name}`, version, description, type, engines };
  return { ...identity, sideEffects: false, exports: exportsOf(name), imports, browser, dependencies };
}

/** Lays out one package in `folder`, from the built libraries. */
export function writePackage(name, folder) {
  for (const library of PACKAGES[name].holds) {
    cpSync(join(root, 'dist/libs', library), join(folder, 'dist/libs', library), { recursive: true });
  }
  const code = filesIn(folder).map((file) => readFileSync(file, 'utf8'));
  writeOutput(join(folder, 'package.json'), `${JSON.stringify(manifestOf(name, code.join('\n')), null, 2)}\n`);
  cpSync(join(root, 'docs/libraries.md'), join(folder, 'README.md'));
  cpSync(join(root, 'THIRD-PARTY-NOTICES.md'), join(folder, 'THIRD-PARTY-NOTICES.md'));
}
