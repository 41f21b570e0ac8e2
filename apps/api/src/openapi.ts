import { readFileSync } from 'node:fs';
import type { INestApplication } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { DocumentBuilder, type OpenAPIObject, type SchemaObject, SwaggerModule } from '@nestjs/swagger';
import { z } from 'zod';
import { packagePath, type Platform } from '#platform';
import { AppModule } from './app.module.js';
import { problemSchema } from './http/problems.js';
import { completeOperations } from './documentation/operations.js';
import { makePortable } from './documentation/portability.js';

function operationId(controller: string, method: string): string {
  const feature = controller.replace(/Controller$/, '');
  return feature[0].toLowerCase() + feature.slice(1) + method[0].toUpperCase() + method.slice(1);
}

export function describeApi(app: INestApplication): OpenAPIObject {
  const { version, description } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8')) as Record<
    string,
    string
  >;
  const outline = new DocumentBuilder()
    .setTitle('Carillon')
    .setVersion(version)
    .setDescription(`${description}. The \`x-scope\` of each operation says who may call it.`)
    .addBearerAuth({ type: 'http', scheme: 'bearer', bearerFormat: 'API key' })
    .build();
  outline.components = {
    ...outline.components,
    schemas: { Problem: z.toJSONSchema(problemSchema, { target: 'openapi-3.0' }) as SchemaObject },
  };
  const document = SwaggerModule.createDocument(app, outline, { operationIdFactory: operationId });
  completeOperations(document);
  makePortable(document);
  return document;
}

/** Serves /openapi.json and its viewer, whose files come from this server. */
export function serveDocumentation(app: INestApplication): void {
  SwaggerModule.setup('docs', app, () => describeApi(app), {
    jsonDocumentUrl: 'openapi.json',
    raw: ['json'],
    customSiteTitle: 'Carillon API',
    swaggerOptions: { validatorUrl: null },
  });
}

/** The document, without a database: in preview mode Nest reads the controllers and constructs nothing. */
export async function createOpenApiDocument(): Promise<OpenAPIObject> {
  const options = { preview: true, logger: false as const, abortOnError: false };
  return describeApi(await NestFactory.create(AppModule.on({} as Platform), new FastifyAdapter(), options));
}
