import { z } from 'zod';

/** A refusal as it is stored and shown. */
export const failureSchema = z
  .object({ code: z.string(), message: z.string(), offset: z.number().optional() })
  .meta({ id: 'Failure' });

export type Failure = z.infer<typeof failureSchema>;

/** Something that trying again at once cannot help: a problem document in the API, and the end of a job in a worker. */
export class Refusal extends Error {
  override name = 'Refusal';

  constructor(
    readonly code: string,
    message: string,
    readonly extras: { offset?: number; retryAfterSeconds?: number } = {},
  ) {
    super(message);
  }

  static from({ code, message, offset }: Failure): Refusal {
    return new Refusal(code, message, { offset });
  }

  toFailure(): Failure {
    return { code: this.code, message: this.message, offset: this.extras.offset };
  }
}

/** Another tenant's things get this too, so that their existence is not given away. */
export function notFound(what: string): never {
  throw new Refusal('not-found', `There is no such ${what}`);
}

/** Only what a failure is shown with: stored ones may hold more. */
export function failureOf({ code, message, offset }: Failure): Failure {
  return { code, message, offset };
}
