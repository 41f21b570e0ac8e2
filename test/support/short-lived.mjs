/** A test's processes end before most of V8's optimizing has paid, so it is told to wait for code that is really hot. */
export const SHORT_LIVED_FLAGS = [
  '--wasm-tiering-budget=40000000',
  // Later versions have no such flag.
  ...(process.versions.v8.startsWith('11.') ? ['--interrupt-budget=700000'] : []),
];
