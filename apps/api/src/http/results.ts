import type { FastifyReply } from 'fastify';
import type { Derived, Report } from '#catalog';
import { ARTWORK_MEDIA_TYPES, AUDIO_MEDIA_TYPES, TARGET_INFO } from '#media';

export const AUDIO_TYPES = [...new Set(Object.values(AUDIO_MEDIA_TYPES))];
export const TONE_TYPES = [...new Set(Object.values(TARGET_INFO).map(({ mediaType }) => mediaType))];
export const LYRIC_TYPES = ['text/vtt', 'text/plain'];
export const ARTWORK_TYPES = Object.values(ARTWORK_MEDIA_TYPES);
export const PICTURE_TYPES = ['image/png'];

/** Puts the gist of a result's report in headers, and links to the rest. */
export function describeResult(
  reply: FastifyReply,
  { report, jobId }: Pick<Derived, 'report' | 'jobId'>,
  lossesUrl?: string,
): void {
  const { losses, fidelity, startMs, durationMs, substituted } = report as Report;
  const job = jobId && `/v1/jobs/${jobId}`;
  const lossList = lossesUrl ?? (job && `${job}/losses`);
  const links = [losses && lossList && `<${lossList}>; rel="losses"`, job && `<${job}>; rel="describedby"`];
  const headers = {
    link: links.filter(Boolean).join(', '),
    'carillon-losses': losses?.length,
    'carillon-fidelity': fidelity?.toFixed(4),
    'carillon-start-ms': startMs,
    'carillon-duration-ms': durationMs,
    'carillon-substituted-parts': substituted && [...new Set(substituted.map(({ part }) => part))].join(),
  };
  for (const [name, value] of Object.entries(headers))
    if (value !== undefined && value !== '') void reply.header(name, value);
}
