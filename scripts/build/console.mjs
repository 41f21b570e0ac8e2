import { writeOutput } from './files.mjs';
import { runTool } from './tool.mjs';

/** Types the console's client from the OpenAPI document of the compiled API. */
export async function generateApiTypes() {
  const { default: openapiTypes, astToString } = await import('openapi-typescript');
  const { createOpenApiDocument } = await import('#api');
  const types = await openapiTypes(JSON.stringify(await createOpenApiDocument()), { defaultNonNullable: false });
  writeOutput('apps/console/src/generated/api.ts', astToString(types));
}

export function bundleConsole() {
  runTool('vite/bin/vite.js', ['build', 'apps/console'], { quiet: true });
}
