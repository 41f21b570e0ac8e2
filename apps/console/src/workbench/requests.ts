import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { LyricLine } from '#formats';
import { answerOf, api, fileOf, toneBody } from '../api/client.js';
import { queryClient, UNCHANGING } from '../api/queries.js';
import type { Diagnostic, Inspection, QueryOf, Target } from '../api/types.js';
import { editOptions, type Edits, lengthMsOf, timingOptions } from './edits.js';

/** The workbench plays what it can of a damaged file, beside a notice of what is missing. */
export const READING = { rescue: true };
/** The most that is rendered: the browser holds all of it as samples. */
export const LONGEST_MS = 600_000;
const CHORUS_SECONDS = 30;

/** What is played. The player and the downloads are both made from one of these, so they cannot differ. */
export interface Take {
  files: File[];
  edits: Edits;
  speaker: boolean;
}

const identities = new WeakMap<object, number>();
let lastIdentity = 0;

/** Stands for a file in a query key. */
export function identityOf(file: object): number {
  if (!identities.has(file)) identities.set(file, ++lastIdentity);
  return identities.get(file) ?? 0;
}

/** Makes something of a file once, for all who ask. */
export function once<Data>(key: unknown[], [file]: File[], make: () => Promise<Data>): Promise<Data> {
  return queryClient.fetchQuery({ ...UNCHANGING, queryKey: [identityOf(file), ...key], queryFn: make, retry: false });
}

export function inspectionOf(files: File[]): Promise<Inspection> {
  const params = { query: { ...READING, tree: true, notes: true } };
  const inspect = (): Promise<unknown> => answerOf(api.POST('/v1/inspect', { params, ...toneBody(files) }));
  return once(['inspection'], files, inspect) as Promise<Inspection>;
}

export function useInspection(files: File[]): UseQueryResult<Inspection> {
  return useQuery({ ...UNCHANGING, queryKey: ['opened', identityOf(files[0])], queryFn: () => inspectionOf(files) });
}

/** The first fault that cost the file some of its music. */
export function damageOf({ diagnostics }: Inspection): Diagnostic | undefined {
  return diagnostics.find(({ severity }) => severity === 'error');
}

export function lyricsOf(files: File[]): Promise<LyricLine[]> {
  const params = { query: { ...READING, format: 'json' as const } };
  return once(['lyrics'], files, async () => {
    const text = await answerOf(api.POST('/v1/lyrics', { params, parseAs: 'text', ...toneBody(files) }));
    return (JSON.parse(text) as { lines: LyricLine[] }).lines;
  });
}

export async function lyricFile({ files, edits }: Take, format: 'vtt' | 'lrc'): Promise<File> {
  const query = { ...READING, ...timingOptions(edits, (await inspectionOf(files)).durationMs), format };
  return fileOf(api.POST('/v1/lyrics', { params: { query }, parseAs: 'blob', ...toneBody(files) }));
}

export function isCutShort({ edits }: Take, { durationMs }: Inspection): boolean {
  return lengthMsOf(edits, durationMs) > LONGEST_MS;
}

/** Untrimmed, so that the audio keeps the time of the song and its lyrics. */
async function renderQuery({ files, edits, speaker }: Take): Promise<QueryOf<'filesRender'>> {
  const options = editOptions(edits, (await inspectionOf(files)).durationMs);
  const duration = Math.min(options.duration ?? Infinity, LONGEST_MS / 1000);
  return { ...READING, ...options, duration, speaker, trim: false };
}

export async function audioFile(take: Take): Promise<File> {
  const query = { ...(await renderQuery(take)), format: 'mp3' as const };
  return fileOf(api.POST('/v1/render', { params: { query }, parseAs: 'blob', ...toneBody(take.files) }));
}

export interface Audio {
  buffer: AudioBuffer;
  /** Parts whose sounds were in the handset, so that ours played instead. */
  substitutedParts: number;
}

/** Not normalized, since that would raise the other parts when one is muted. */
export async function audioOf(take: Take, signal?: AbortSignal): Promise<Audio> {
  const format = new Audio().canPlayType('audio/ogg; codecs=opus') === 'probably' ? 'opus' : 'mp3';
  const { data, response } = await api.POST('/v1/render', {
    params: { query: { ...(await renderQuery(take)), format, normalize: false } },
    signal,
    parseAs: 'arrayBuffer',
    ...toneBody(take.files),
  });
  return {
    buffer: await new OfflineAudioContext(2, 1, 48_000).decodeAudioData(data as ArrayBuffer),
    substitutedParts: response.headers.get('carillon-substituted-parts')?.split(',').length ?? 0,
  };
}

export function startMsOf({ headers }: Response): number {
  return Number(headers.get('carillon-start-ms'));
}

export async function chorusOf(files: File[]): Promise<[fromMs: number, toMs: number]> {
  const query = { ...READING, findChorus: true, duration: CHORUS_SECONDS, normalize: false, effects: false };
  const startMs = startMsOf((await api.POST('/v1/peaks', { params: { query }, ...toneBody(files) })).response);
  return [startMs, startMs + CHORUS_SECONDS * 1000];
}

export function useFindings(files: File[], profile: Target): UseQueryResult<Diagnostic[]> {
  return useQuery({
    ...UNCHANGING,
    queryKey: ['findings', identityOf(files[0]), profile],
    queryFn: async () => {
      const answer = await answerOf(
        api.POST('/v1/validate', { params: { query: { ...READING, profile } }, ...toneBody(files) }),
      );
      return 'diagnostics' in answer ? answer.diagnostics.filter(({ rule }) => rule) : [];
    },
  });
}
