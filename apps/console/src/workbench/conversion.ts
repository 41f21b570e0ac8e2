import { type DeliveryTarget, isTargetName } from '#media';
import { answerOf, api, ApiError, fileOf, toneBody } from '../api/client.js';
import type { Loss } from '../api/types.js';
import { editOptions, type Edits } from './edits.js';
import { inspectionOf, READING, startMsOf } from './requests.js';

/** A handset's entry, or one format. */
export interface Destination {
  name: string;
  /** The best first. */
  targets: DeliveryTarget[];
  polyphony?: number | null;
  maxBytes?: number | null;
}

export interface Converted {
  file: File;
  /** The name of the destination, and the edits, that it was made with. */
  madeFor: string;
  edits: Edits;
  /** Where in the original it starts. */
  startMs: number;
  /** Not told of an audio excerpt. */
  losses?: Loss[];
  fidelity?: number;
}

async function convertTo(
  target: DeliveryTarget,
  files: File[],
  edits: Edits,
  destination: Destination,
): Promise<Converted> {
  const query = {
    ...READING,
    ...editOptions(edits, (await inspectionOf(files)).durationMs),
    polyphony: destination.polyphony ?? undefined,
    maxBytes: destination.maxBytes ?? undefined,
  };
  const upload = { parseAs: 'blob' as const, ...toneBody(files) };
  const call = isTargetName(target)
    ? api.POST('/v1/convert', { params: { query: { ...query, to: target, fidelity: true } }, ...upload })
    : api.POST('/v1/render', { params: { query: { ...query, format: target, excerpt: !edits.section } }, ...upload });
  const { response } = await call;
  const id = /\/v1\/jobs\/([\w-]+)\/losses/.exec(response.headers.get('link') ?? '')?.[1];
  const report = id ? await answerOf(api.GET('/v1/jobs/{id}/losses', { params: { path: { id } } })) : {};
  return { ...report, file: await fileOf(call), madeFor: destination.name, edits, startMs: startMsOf(response) };
}

/** As in a delivery, a format that cannot be made, or not that small, is passed over for the next. */
export async function convertFile(files: File[], edits: Edits, destination: Destination): Promise<Converted> {
  const [target, ...others] = destination.targets;
  try {
    return await convertTo(target, files, edits, destination);
  } catch (error) {
    if (others.length === 0 || !(error instanceof ApiError) || error.status >= 429) throw error;
    return convertFile(files, edits, { ...destination, targets: others });
  }
}
