#!/usr/bin/env node
const isFileCommand = ['inspect', 'validate', 'convert', 'render'].includes(process.argv[2]);
const bundle = new URL(`../dist/${isFileCommand ? 'file' : 'service'}-commands/main.js`, import.meta.url);
// A packed release has no bundle of the service.
await import(process.getBuiltinModule('fs').existsSync(bundle) ? bundle.href : '../dist/apps/cli/src/main.js');
