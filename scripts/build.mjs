// Builds every project. Nx skips what its cache holds, and only a failure prints anything.
import { runNx } from './build/tool.mjs';

runNx(['run-many', '--targets=build'], { quiet: true });
