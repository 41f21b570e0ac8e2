import { z } from 'zod';

/** A refusal as it is stored and shown. */
export const failureSchema = z
  .object({ code: z.string(), message: z.string(), offset: z.number().optional() })
  .meta({ id: 'Failure' });

export type Failure = z.infer<typeof failureSchema>;

/** A failure, and the HTTP status that a waiting request gets for it. */
export type StatusFailure = Failure & { status: number };

/** Something that trying again at once cannot help: a problem document in the API, and the end of a job in a worker. */
export class Refusal extends Error {
  override name = 'Refusal';

  constructor(
    readonly status: number,
    readonly code: string,
    message: string,
    readonly extras: { offset?: number; retryAfterSeconds?: number } = {},
  ) {
    super(message);
  }

  static from({ status, code, message, offset }: StatusFailure): Refusal {
    return new Refusal(status, code, message, { offset });
  }

  toFailure(): StatusFailure {
    return { status: this.status, code: this.code, message: this.message, offset: this.extras.offset };
  }
}

/** Another tenant's things get this too, so that their existence is not given away. */
export function notFound(what: string): never {
  throw new Refusal(404, 'not-found', `There is no such ${what}`);
}

export function withoutStatus({ code, message, offset }: Failure): Failure {
  return { code, message, offset };
}
