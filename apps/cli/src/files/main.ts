// The entry of the bundle that the file commands run from: loading hundreds of modules would outlast a short render.
import { isMainThread } from 'node:worker_threads';
import { runProgram } from '../program.js';
import { registerFileCommands } from './commands.js';

// Not awaited: the bundle's other chunks import from this one, and would wait for it in turn. Threads load it
// for the same reason, and have no command line.
if (isMainThread) void runProgram(registerFileCommands);
