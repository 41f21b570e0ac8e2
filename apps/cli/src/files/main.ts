// The entry of the bundle that the file commands run from: loading hundreds of modules would outlast a short render.
import { runProgram } from '../program.js';
import { registerFileCommands } from './commands.js';

// Not awaited: the bundle's other chunks import from this one, and would wait for it in turn.
void runProgram(registerFileCommands);
