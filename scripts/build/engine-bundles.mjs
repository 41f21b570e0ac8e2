const COMMANDS = 'dist/apps/cli/src/files';
const WORKER = 'dist/apps/worker/src';
/** Our own code, and the two packages that every run loads. */
const BUNDLED = /^(\.|\/|[A-Z]:|#|dist\/|commander$|fflate$)/;
/** What every render needs goes into one chunk. */
const ENGINE = /libs[\\/](formats|render)[\\/]src[\\/](?!pictures|encoders[\\/](mp3|opus)|waves[\\/]codecs)|fflate/;

async function bundle(input, output) {
  const { build } = await import('rolldown');
  await build({
    input,
    platform: 'node',
    external: (id) => !BUNDLED.test(id),
    treeshake: { moduleSideEffects: false },
    logLevel: 'silent',
    output: { cleanDir: true, ...output },
  });
}

/** Bundles inspect, validate, convert and render, which then start in a third of the time. */
export function bundleFileCommands() {
  return bundle(
    { main: `${COMMANDS}/main.js`, task: `${COMMANDS}/task.js` },
    { dir: 'dist/file-commands', minify: true, codeSplitting: { groups: [{ name: 'engine', test: ENGINE }] } },
  );
}

/** Bundles what a worker's threads run, since each loads it anew. It keeps its names, for the stacks in the log. */
export function bundleThreads() {
  return bundle(
    {
      entry: `${WORKER}/threads/thread-entry.js`,
      engine: `${WORKER}/making/tasks.js`,
      manifest: `${WORKER}/imports/manifest/manifest-task.js`,
    },
    { dir: 'dist/threads', comments: false },
  );
}
