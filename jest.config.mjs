import { swcOptions } from './scripts/build/swc-options.mjs';
import { librariesFor } from './test/support/library-bundles.mjs';

/** `npm run test:services` runs again only those whose subject goes through the queue or the store. */
const EMBEDDED_ONLY = 'e2e/(?!(main-job|pipeline|operations|upkeep)\\.spec)';

function suite(displayName, testMatch) {
  return {
    displayName,
    ...(displayName === 'e2e' && { globalSetup: '<rootDir>/test/support/cluster-template.mjs' }),
    testMatch: testMatch.map((pattern) => `<rootDir>/${pattern}`),
    testPathIgnorePatterns: ['/node_modules/', ...(process.env.TEST_SERVICES ? [EMBEDDED_ONLY] : [])],
    roots: ['<rootDir>/apps', '<rootDir>/libs', '<rootDir>/test'],
    extensionsToTreatAsEsm: ['.ts'],
    moduleNameMapper: librariesFor(displayName === 'unit' || displayName === 'e2e'),
    resolver: '<rootDir>/test/support/resolver.cjs',
    testEnvironment: '<rootDir>/test/support/environment.mjs',
    transform: { '\\.[jt]s$': ['@swc/jest', swcOptions] },
    // Jest on Node 20 cannot require() these ES modules, which Fastify's CommonJS plugins do.
    transformIgnorePatterns: ['/node_modules/(?!(path-to-regexp|cookie|content-disposition)/)', '/dist/(apps|libs)/'],
  };
}

export default {
  testTimeout: 120_000,
  maxWorkers: 2,
  testSequencer: '<rootDir>/test/support/sequencer.mjs',
  globalSetup: '<rootDir>/test/support/library-bundles.mjs',
  projects: [
    suite('unit', ['{apps,libs}/*/src/**/*.spec.ts']),
    ...['e2e', 'corpus', 'peers', 'services', 'browser', 'releases'].map((name) =>
      suite(name, [`test/${name}/**/*.spec.ts`]),
    ),
  ],
};
