const OUTPUT = 'dist/file-commands';
const COMMANDS = 'dist/apps/cli/src/files';
/** Our own code, and the two packages that every run loads. */
const BUNDLED = /^(\.|\/|[A-Z]:|#|dist\/|commander$|fflate$)/;
/** What every render needs goes into one chunk. */
const ENGINE = /libs[\\/](formats|render)[\\/]src[\\/](?!pictures|encoders[\\/](mp3|opus)|waves[\\/]codecs)|fflate/;

/** Bundles inspect, validate, convert and render, which then start in a third of the time. */
export async function bundleFileCommands() {
  const { build } = await import('rolldown');
  await build({
    input: { main: `${COMMANDS}/main.js`, task: `${COMMANDS}/task.js` },
    platform: 'node',
    external: (id) => !BUNDLED.test(id),
    treeshake: { moduleSideEffects: false },
    logLevel: 'silent',
    output: {
      dir: OUTPUT,
      cleanDir: true,
      minify: true,
      codeSplitting: { groups: [{ name: 'engine', test: ENGINE }] },
    },
  });
}
