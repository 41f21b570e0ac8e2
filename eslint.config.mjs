import js from '@eslint/js';
import nx from '@nx/eslint-plugin';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';
import { noFolderCycles } from './scripts/lint/no-folder-cycles.mjs';

const ENGINE = ['media', 'formats', 'render', 'transcode'];
const MAY_IMPORT = {
  media: [],
  formats: ['media'],
  render: ['media', 'formats'],
  transcode: ['media', 'formats', 'render'],
  archives: ['formats'],
  platform: [],
  jobs: ['platform'],
  catalog: ['jobs', 'platform', ...ENGINE],
  api: ['media', 'catalog', 'jobs', 'platform'],
  worker: ['archives', 'catalog', 'jobs', 'platform', ...ENGINE],
  cli: ['api', 'worker', 'archives', 'catalog', 'jobs', 'platform', ...ENGINE],
  console: ['media', 'formats', 'render'],
};
const TEST_CODE = ['**/*.spec.ts', '**/testing/**'];

function restrictImports(files, restrictions) {
  return { files, ignores: TEST_CODE, rules: { '@typescript-eslint/no-restricted-imports': ['error', restrictions] } };
}

export default defineConfig(
  globalIgnores(['dist', '.cache', '.nx', '.carillon', 'coverage', '**/generated']),
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      eqeqeq: 'error',
      'max-lines': ['error', 400],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: ['{apps,libs}/*/src/**/*.{ts,tsx}'],
    ignores: TEST_CODE,
    extends: [tseslint.configs.recommendedTypeCheckedOnly],
    plugins: { '@nx': nx, carillon: { rules: { 'no-folder-cycles': noFolderCycles } } },
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      complexity: ['error', { max: 20, variant: 'modified' }],
      'carillon/no-folder-cycles': 'error',
      'max-depth': ['error', 4],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@nx/enforce-module-boundaries': [
        'error',
        {
          checkDynamicDependenciesExceptions: ['#*'],
          depConstraints: Object.entries(MAY_IMPORT).map(([sourceTag, onlyDependOnLibsWithTags]) => ({
            sourceTag,
            onlyDependOnLibsWithTags,
          })),
        },
      ],
    },
  },
  restrictImports(['libs/{media,formats}/src/**'], {
    patterns: [{ group: ['node:*', '@nestjs/*'], message: 'The formats library does no I/O and runs in browsers.' }],
  }),
  restrictImports(['libs/catalog/src/**'], {
    paths: ['#formats', '#render', '#render/node', '#render/pictures', '#render/png', '#transcode'].map((name) => ({
      name,
      allowTypeImports: true,
      message: 'The API loads the catalog, and must not load the engine: import types or #media only.',
    })),
  }),
);
