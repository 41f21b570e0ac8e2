import createClient from 'openapi-fetch';
import type { paths } from '../generated/api.js';
import { apiKey } from './session.js';
import type { Problem } from './types.js';

/** A refusal by the API, with its explanation as the message. */
export class ApiError extends Error {
  constructor(
    readonly status: number,
    problem?: Partial<Problem>,
  ) {
    super(problem?.detail ?? `The server answered with status ${status}`);
  }
}

export const api = createClient<paths>();

api.use({
  onRequest: ({ request }) => request.headers.set('authorization', `Bearer ${apiKey() ?? ''}`),
  async onResponse({ response }) {
    if (!response.ok)
      throw new ApiError(response.status, (await response.json().catch(() => undefined)) as Problem | undefined);
  },
  onError: ({ error }) => (error instanceof TypeError ? new Error('The server cannot be reached') : undefined),
});

/** The body of a call. A refusal has been thrown by then. */
export async function answerOf<Data>(call: Promise<{ data?: Data }>): Promise<Data> {
  return (await call).data as Data;
}

/** Call options that send a tone and its side files. OpenAPI types a file as a string, so the form is made here. */
export function toneBody([file, ...sideFiles]: readonly File[]): {
  body: { file: string };
  bodySerializer: () => FormData;
} {
  const form = new FormData();
  form.append('file', file);
  for (const sideFile of sideFiles) form.append('sideFiles', sideFile);
  return { body: { file: file.name }, bodySerializer: () => form };
}

/** The name that the server gives a download. */
export function fileNameOf(response: Response): string {
  const disposition = response.headers.get('content-disposition') ?? '';
  const encoded = /filename\*=UTF-8''([^;]+)/i.exec(disposition)?.[1];
  return encoded ? decodeURIComponent(encoded) : (/filename="?([^";]+)/.exec(disposition)?.[1] ?? 'download');
}

/** A file that a call answers with. */
export async function fileOf(call: Promise<{ data?: Blob; response: Response }>): Promise<File> {
  const { data = new Blob(), response } = await call;
  return new File([data], fileNameOf(response), { type: data.type });
}
