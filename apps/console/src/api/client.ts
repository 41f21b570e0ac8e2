import createClient from 'openapi-fetch';
import type { paths } from '../generated/api.js';
import { apiKey, setApiKey } from './session.js';
import type { Problem, ToneEdit } from './types.js';

/** A refusal by the API, with its explanation as the message. */
export class ApiError extends Error {
  readonly code?: string;
  /** Where in the file, for one that cannot be read. */
  readonly offset?: number;

  constructor(
    readonly status: number,
    problem?: Partial<Problem>,
  ) {
    super(problem?.detail ?? `The server answered with status ${status}`);
    this.code = problem?.code;
    this.offset = problem?.offset;
  }
}

export function authorization(): string {
  return `Bearer ${apiKey() ?? ''}`;
}

/** The error for an answer. If it refuses the key in use, that also ends the session. */
export function refusalOf(status: number, problem: Problem | undefined, sentAuthorization: string | null): ApiError {
  if (status === 401 && sentAuthorization === authorization()) {
    setApiKey(null, new Error('The key is unknown, or has been revoked'));
  }
  return new ApiError(status, problem);
}

export const api = createClient<paths>();

api.use({
  onRequest: ({ request }) => request.headers.set('authorization', authorization()),
  async onResponse({ request, response }) {
    if (response.ok) return;
    const problem = (await response.json().catch(() => undefined)) as Problem | undefined;
    throw refusalOf(response.status, problem, request.headers.get('authorization'));
  },
  onError: ({ error }) => (error instanceof TypeError ? new Error('The server cannot be reached') : undefined),
});

/** The body of a call. A refusal has been thrown by then. */
export async function answerOf<Data>(call: Promise<{ data?: Data }>): Promise<Data> {
  return (await call).data as Data;
}

/** Call options that send a tone, its side files and its metadata as a form. */
export function toneBody([file, ...sideFiles]: readonly File[], metadata?: ToneEdit): { body: FormData } {
  const form = new FormData();
  if (metadata) form.append('metadata', JSON.stringify(metadata));
  form.append('file', file);
  for (const sideFile of sideFiles) form.append('sideFiles', sideFile);
  return { body: form };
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
