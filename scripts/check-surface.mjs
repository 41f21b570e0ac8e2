// Checks the public entries in package.json: each name has a doc comment, or is an accident marked `@deprecated`.
import { readFileSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import ts from 'typescript';
import { root } from './build/files.mjs';

const { exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const entries = Object.values(exports).flatMap(({ types }) => (types ? [join(root, types)] : []));
// The built declarations are what an editor shows to users.
const program = ts.createProgram(entries, { module: ts.ModuleKind.NodeNext, noLib: true, types: [] });
const checker = program.getTypeChecker();

function problemOf(symbol) {
  const [listing] = symbol.declarations;
  if (!ts.isExportSpecifier(listing)) return 'is not listed by name';
  const file = basename(listing.getSourceFile().fileName);
  if (file === 'deprecated.d.ts') return ts.getJSDocDeprecatedTag(listing) ? undefined : 'lacks @deprecated';
  if (!file.startsWith('public')) return `comes through ${file}, and not from the entry's own list`;
  const comment = checker.getAliasedSymbol(symbol).getDocumentationComment(checker);
  return comment.length > 0 ? undefined : 'has no doc comment';
}

let count = 0;
for (const entry of entries) {
  for (const symbol of checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)))) {
    const problem = problemOf(symbol);
    count++;
    if (!problem) continue;
    console.error(`${relative(root, entry)}: ${symbol.name} ${problem}`);
    process.exitCode = 1;
  }
}
console.log(`${count} public names checked`);
