import { z } from 'zod';
import {
  bulkOutcomeSchema,
  DERIVE,
  type Derivation,
  failureSchema,
  reportSchema,
  resultOf,
  type Failure,
  failureOf,
} from '#catalog';
import { hasEnded } from '#jobs';
import type { Job } from '#platform';

export const jobSchema = z
  .object({
    id: z.uuid(),
    kind: z.string().describe('What is being made, such as `convert` or `render`.'),
    status: z.enum(['queued', 'running', 'done', 'failed']),
    progress: z.number().describe('From 0 to 1.'),
    result: reportSchema
      .extend({ url: z.string(), bytes: z.number(), sha256: z.string(), mediaType: z.string() })
      .meta({ id: 'JobResult' })
      .nullable(),
    outcome: bulkOutcomeSchema
      .nullable()
      .describe('For a job that makes no file, such as a bulk change: what it has done so far.'),
    error: failureSchema.nullable(),
    createdAt: z.iso.datetime(),
    expiresAt: z.iso
      .datetime()
      .nullable()
      .describe('When the job and its result are forgotten; set once it has ended.'),
  })
  .meta({ id: 'Job' });

export type JobView = z.infer<typeof jobSchema>;

function presentResult(job: Job): JobView['result'] {
  const { report, bytes, sha256, mediaType } = resultOf(job);
  return { url: `/v1/jobs/${job.id}/result`, bytes, sha256, mediaType, ...report };
}

/** Undefined for a job that makes no file. */
export function recipeOf(job: Job): Derivation['recipe'] | undefined {
  return job.kind === DERIVE.name ? (job.payload as unknown as Derivation).recipe : undefined;
}

export function presentJob(job: Job): JobView {
  const { id, state, progress } = job;
  const recipe = recipeOf(job);
  return {
    id,
    kind: recipe?.kind ?? job.kind,
    status: state === 'waiting' ? 'queued' : state,
    progress,
    result: recipe && state === 'done' ? presentResult(job) : null,
    outcome: recipe ? null : (job.result as JobView['outcome']),
    error: state === 'failed' ? failureOf(job.error as Failure) : null,
    createdAt: job.createdAt.toISOString(),
    expiresAt: (hasEnded(job) && job.expiresAt?.toISOString()) || null,
  };
}
