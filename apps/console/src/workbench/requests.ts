import { keepPreviousData, skipToken, useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { LyricLine } from '#formats';
import { answerOf, api, fileOf, toneBody } from '../api/client.js';
import type { Diagnostic, Inspection, Loss, Target } from '../api/types.js';
import type { Mix } from './Parts.js';

/** The workbench plays what it can of a damaged file, beside the diagnostics that say what is missing. */
const READING = { rescue: true };
const LONGEST_SECONDS = 600;
/** Nothing about a file changes, and its audio is too large to keep for long. */
const ONCE = { staleTime: Infinity, gcTime: 60_000, structuralSharing: false };

const identities = new WeakMap<object, number>();
let lastIdentity = 0;

/** Stands for a file in a query key. */
export function identityOf(file: object): number {
  if (!identities.has(file)) identities.set(file, ++lastIdentity);
  return identities.get(file) ?? 0;
}

export function useInspection(files: File[]): UseQueryResult<Inspection> {
  const params = { query: { ...READING, tree: true, notes: true } };
  return useQuery({
    ...ONCE,
    queryKey: ['inspection', identityOf(files[0])],
    queryFn: async ({ signal }) =>
      (await answerOf(api.POST('/v1/inspect', { params, signal, ...toneBody(files) }))) as Inspection,
  });
}

export function useLyrics(files: File[], { lyricCount }: Inspection): LyricLine[] | undefined {
  const params = { query: { ...READING, format: 'json' as const } };
  const query = useQuery({
    ...ONCE,
    queryKey: ['lyrics', identityOf(files[0])],
    enabled: lyricCount > 0,
    queryFn: async () => {
      const text = await answerOf(api.POST('/v1/lyrics', { params, parseAs: 'text', ...toneBody(files) }));
      return (JSON.parse(text) as { lines: LyricLine[] }).lines;
    },
  });
  return query.data;
}

export function lyricFile(files: File[], format: 'vtt' | 'lrc'): Promise<File> {
  return fileOf(
    api.POST('/v1/lyrics', { params: { query: { ...READING, format } }, parseAs: 'blob', ...toneBody(files) }),
  );
}

export function audioFile(files: File[]): Promise<File> {
  const query = { ...READING, format: 'mp3' as const, duration: LONGEST_SECONDS };
  return fileOf(api.POST('/v1/render', { params: { query }, parseAs: 'blob', ...toneBody(files) }));
}

export interface Audio {
  buffer: AudioBuffer;
  /** Parts whose sounds were in the handset, so that the bank's played instead. */
  substitutedParts: number;
}

/** Untrimmed, so that the audio's time is the song's. Earlier audio plays on while a new mix is made. */
export function useAudio(
  files: File[] | undefined,
  options: Partial<Mix> & { speaker: boolean },
): UseQueryResult<Audio> {
  const format =
    new Audio().canPlayType('audio/ogg; codecs=opus') === 'probably' ? ('opus' as const) : ('mp3' as const);
  const params = { query: { ...READING, ...options, format, trim: false, duration: LONGEST_SECONDS } };
  return useQuery({
    ...ONCE,
    queryKey: ['audio', files && identityOf(files[0]), options],
    placeholderData: keepPreviousData,
    queryFn: !files
      ? skipToken
      : async ({ signal }) => {
          const { data, response } = await api.POST('/v1/render', {
            params,
            signal,
            parseAs: 'arrayBuffer',
            ...toneBody(files),
          });
          const buffer = await new OfflineAudioContext(2, 1, 48_000).decodeAudioData(data as ArrayBuffer);
          return {
            buffer,
            substitutedParts: response.headers.get('carillon-substituted-parts')?.split(',').length ?? 0,
          };
        },
  });
}

export function useFindings(files: File[], profile: Target): UseQueryResult<Diagnostic[]> {
  return useQuery({
    ...ONCE,
    queryKey: ['findings', identityOf(files[0]), profile],
    queryFn: async () => {
      const answer = await answerOf(
        api.POST('/v1/validate', { params: { query: { ...READING, profile } }, ...toneBody(files) }),
      );
      return 'diagnostics' in answer ? answer.diagnostics.filter(({ rule }) => rule) : [];
    },
  });
}

export interface Converted {
  file: File;
  target: Target;
  losses: Loss[];
  fidelity?: number;
}

export async function convertFile(files: File[], to: Target, maxBytes?: number): Promise<Converted> {
  const params = { query: { ...READING, to, maxBytes, fidelity: true } };
  const call = api.POST('/v1/convert', { params, parseAs: 'blob', ...toneBody(files) });
  const id = /\/v1\/jobs\/([\w-]+)\/losses/.exec((await call).response.headers.get('link') ?? '')?.[1] ?? '';
  const report = await answerOf(api.GET('/v1/jobs/{id}/losses', { params: { path: { id } } }));
  return { ...report, file: await fileOf(call) };
}
