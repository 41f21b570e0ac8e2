import { rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { filesIn, isTestCode, writeOutput } from './files.mjs';
import { swcOptions } from './swc-options.mjs';

function sourcesOf(project) {
  return filesIn(join(project, 'src')).filter((file) => /(?<!\.d)\.ts$/.test(file) && !isTestCode(file));
}

/** Compiles a project's sources into the same paths below dist/. */
export async function compileSources(project) {
  const { transformFileSync } = await import('@swc/core');
  rmSync(join('dist', project), { recursive: true, force: true });
  for (const source of sourcesOf(project)) {
    writeOutput(join('dist', source.replace(/\.ts$/, '.js')), transformFileSync(source, swcOptions).code);
  }
}

/** Writes the declarations of this project alone: those of the libraries that it imports are their own output. */
export async function emitDeclarations(project) {
  const { default: ts } = await import('typescript');
  const { options } = ts.getParsedCommandLineOfConfigFile(resolve('tsconfig.types.json'), {}, ts.sys);
  const sources = sourcesOf(project);
  const program = ts.createProgram(sources, options);
  const problems = sources.flatMap((source) => program.emit(program.getSourceFile(source)).diagnostics);
  if (problems.length > 0) throw new Error(ts.formatDiagnostics(problems, ts.createCompilerHost(options)));
}
