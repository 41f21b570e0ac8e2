import { applyDecorators, HttpCode, SetMetadata } from '@nestjs/common';
import { ApiBearerAuth, ApiExtension, ApiOperation, ApiResponse } from '@nestjs/swagger';
import type { z } from 'zod';
import { declareHeaders, type HeaderName } from './response-headers.js';

/**
 * Who may call a route: a key with that scope; an admin key of the first tenant (`operator`); whoever holds a signed
 * link (`signed`); or anyone.
 */
export type RouteScope = 'read' | 'write' | 'admin' | 'operator' | 'signed' | 'public';

export const SCOPE_METADATA = 'carillon:scope';
export const STOREFRONT_METADATA = 'carillon:storefront';

export const BUSY_METADATA = 'carillon:busy';

export interface RouteOptions {
  scope: RouteScope;
  /** For a route that is called very often and changes nothing: its key may have been looked up a moment ago. */
  busy?: boolean;
  /** Admits storefront keys too. The route must show them nothing that is not on sale. */
  storefront?: boolean;
  summary: string;
  description?: string;
  /** 200 by default. */
  status?: number;
  /** The JSON that it answers with. */
  returns?: z.ZodType;
  /** It answers through `FileSender`, with a file of these media types or with what it `returns`. */
  file?: readonly string[];
  /** The media types of the text that it writes as it answers. */
  text?: readonly string[];
  /** Beside those that every answer, and every file, has. */
  headers?: readonly HeaderName[];
}

/** Holds a route's `file` until the OpenAPI document is finished. */
export const FILE_EXTENSION = 'x-file';

export const BINARY = { type: 'string', format: 'binary' } as const;

const PROBLEM = { 'application/problem+json': { schema: { $ref: '#/components/schemas/Problem' } } };

/** Declares a route's permission and its documentation. A route without this is refused. */
export function Route(options: RouteOptions): MethodDecorator {
  const { scope, busy, storefront, summary, description, status = 200, returns, file, text } = options;
  const content = text && Object.fromEntries(text.map((mediaType) => [mediaType, { schema: { type: 'string' } }]));
  const headers = declareHeaders(options.headers ?? []);
  return applyDecorators(
    SetMetadata(SCOPE_METADATA, scope),
    SetMetadata(BUSY_METADATA, busy),
    ...(storefront ? [SetMetadata(STOREFRONT_METADATA, true), ApiExtension('x-storefront', true)] : []),
    HttpCode(status),
    ApiOperation({ summary, description }),
    ApiExtension('x-scope', scope),
    ApiResponse({ status, description: summary, headers, ...(returns ? { standardSchema: returns } : { content }) }),
    ApiResponse({
      status: 'default',
      description: 'A refusal, with a stable `code`',
      content: PROBLEM,
      headers: declareHeaders(['Retry-After', 'WWW-Authenticate']),
    }),
    ...(file ? [ApiExtension(FILE_EXTENSION, file)] : []),
    ...(scope === 'public' || scope === 'signed' ? [] : [ApiBearerAuth()]),
  );
}
