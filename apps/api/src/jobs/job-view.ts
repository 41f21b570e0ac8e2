import { z } from 'zod';
import { type Derivation, failureSchema, reportSchema, resultOf, type Failure, failureOf } from '#catalog';
import type { Job } from '#platform';

export const jobSchema = z
  .object({
    id: z.uuid(),
    kind: z.string().describe('What is being made, such as `convert` or `render`.'),
    status: z.enum(['queued', 'running', 'done', 'failed']),
    progress: z.number().describe('From 0 to 1.'),
    result: reportSchema
      .extend({ url: z.string(), bytes: z.number(), sha256: z.string(), mediaType: z.string() })
      .nullable(),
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

export function derivationOf(job: Job): Derivation {
  return job.payload as unknown as Derivation;
}

export function presentJob(job: Job): JobView {
  const { id, state, progress } = job;
  const hasEnded = state === 'done' || state === 'failed';
  return {
    id,
    kind: derivationOf(job).recipe.kind,
    status: state === 'waiting' ? 'queued' : state,
    progress,
    result: state === 'done' ? presentResult(job) : null,
    error: state === 'failed' ? failureOf(job.error as Failure) : null,
    createdAt: job.createdAt.toISOString(),
    expiresAt: (hasEnded && job.expiresAt?.toISOString()) || null,
  };
}
