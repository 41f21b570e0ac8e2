import { fileURLToPath } from 'node:url';
import react from '@vitejs/plugin-react';
import { defineConfig } from 'vite';

const fromRoot = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

export default defineConfig({
  plugins: [react()],
  resolve: {
    alias: {
      '#media': fromRoot('libs/media/src/index.ts'),
      // The page is built from the sources, which the `browser` field of package.json does not cover.
      './libraries.js': fromRoot('libs/formats/src/text/libraries.browser.ts'),
      '#formats': fromRoot('libs/formats/src/index.ts'),
      '#render/pictures': fromRoot('libs/render/src/pictures/index.ts'),
    },
  },
  // The Content-Security-Policy allows no inlined fonts.
  build: { outDir: fromRoot('dist/console'), emptyOutDir: true, assetsInlineLimit: 0 },
  // `npx vite apps/console` works on the page beside a running `npm start`.
  server: { proxy: { '/v1': 'http://127.0.0.1:3000' } },
});
