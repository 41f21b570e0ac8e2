import { relative, sep } from 'node:path';
import { FolderGraph } from './folder-graph.mjs';

const graphs = new Map();

/** An ESLint rule: two folders of one project may not depend on each other, directly or through others. */
export const noFolderCycles = {
  meta: { type: 'problem', schema: [], messages: { cycle: 'This import closes a cycle of folders: {{path}}.' } },
  create(context) {
    const sourceRoot = context.filename.slice(0, context.filename.lastIndexOf(`${sep}src${sep}`)) + `${sep}src`;
    if (!graphs.has(sourceRoot)) graphs.set(sourceRoot, new FolderGraph(sourceRoot));
    function check({ source }) {
      if (typeof source?.value !== 'string' || !source.value.startsWith('.')) return;
      const cycle = graphs.get(sourceRoot).cycleThrough(context.filename, source.value);
      const path = cycle?.map((node) => relative(sourceRoot, node)).join(' → ');
      if (path) context.report({ node: source, messageId: 'cycle', data: { path } });
    }
    return { 'ImportDeclaration, ImportExpression, ExportAllDeclaration, ExportNamedDeclaration': check };
  },
};
