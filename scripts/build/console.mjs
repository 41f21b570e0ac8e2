import { filesIn, isStale, writeOutput } from './files.mjs';
import { runTool } from './tool.mjs';

const API_TYPES = 'apps/console/src/generated/api.ts';

/** Types the console's client from the OpenAPI document of the API that was just compiled. */
async function generateApiTypes() {
  if (!isStale(API_TYPES, ['apps/api/src', 'libs/catalog/src'].flatMap(filesIn))) return;
  const { default: openapiTypes, astToString } = await import('openapi-typescript');
  const { createOpenApiDocument } = await import('#api');
  const document = JSON.stringify(await createOpenApiDocument());
  writeOutput(API_TYPES, astToString(await openapiTypes(document, { defaultNonNullable: false })));
}

export async function bundleConsole() {
  await generateApiTypes();
  const inputs = ['apps/console', 'libs/formats/src', 'libs/render/src/pictures'].flatMap(filesIn);
  if (isStale('dist/console/index.html', inputs)) {
    runTool('vite/bin/vite.js', ['build', 'apps/console'], { quiet: true });
  }
}
