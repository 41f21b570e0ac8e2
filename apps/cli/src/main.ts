import { registerFileCommands } from './files/commands.js';
import { registerImportCommand } from './import/command.js';
import { runProgram } from './program.js';
import { registerServiceCommands } from './service/commands.js';

await runProgram(registerServiceCommands, registerFileCommands, registerImportCommand);
