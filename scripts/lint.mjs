// Lints the paths named, or everything.
import { runNx, runTool } from './build/tool.mjs';

const args = process.argv.slice(2);
// The boundary rule reads Nx's cached project graph, and silently checks nothing without one.
if (!process.env.NX_TASK_TARGET_PROJECT) runNx(['show', 'projects'], { quiet: true });
// Every project's types are held at once, which comes near Node's usual limit.
const env = { NODE_OPTIONS: `--max-old-space-size=8192 ${process.env.NODE_OPTIONS ?? ''}` };
runTool('eslint/bin/eslint.js', ['--max-warnings', '0', ...(args.length > 0 ? args : ['.'])], { env });
