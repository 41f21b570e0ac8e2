// Lints the paths named, or everything.
import { runTool } from './build/tool.mjs';

const args = process.argv.slice(2);
// The boundary rule reads Nx's cached project graph, and silently checks nothing without one.
runTool('nx/dist/bin/nx.js', ['show', 'projects'], { quiet: true, env: { NX_ISOLATE_PLUGINS: 'false' } });
runTool('eslint/bin/eslint.js', ['--max-warnings', '0', ...(args.length > 0 ? args : ['.'])]);
