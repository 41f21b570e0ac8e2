#!/usr/bin/env node
const isFileCommand = ['inspect', 'validate', 'convert', 'render'].includes(process.argv[2]);
await import(isFileCommand ? '../dist/file-commands/main.js' : '../dist/apps/cli/src/main.js');
