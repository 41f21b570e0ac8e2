/** Later versions lack some of these flags. */
const onNode20 = (...flags) => (process.versions.v8.startsWith('11.') ? flags : []);

/** A test's processes end before most of V8's optimizing has paid, so it is told to wait for code that is really hot. */
export const SHORT_LIVED_FLAGS = ['--wasm-tiering-budget=40000000', ...onNode20('--interrupt-budget=700000')];

/** Nor does it pay to collect a heap while it grows to its working size, or to shrink it when idle. */
export const SHORT_LIVED_SERVICE_FLAGS = [
  ...SHORT_LIVED_FLAGS,
  ...onNode20('--initial-old-space-size=128', '--no-memory-reducer'),
];
