import {
  type InfiniteData,
  keepPreviousData,
  useInfiniteQuery,
  type UseInfiniteQueryResult,
  useQuery,
  type UseQueryResult,
} from '@tanstack/react-query';
import { answerOf, api, fileOf } from '../api/client.js';
import { queryClient } from '../api/queries.js';
import type { QueryOf, Target, Tone, ToneEdit } from '../api/types.js';
import { BY_CURSOR } from '../ui/MoreButton.js';

const PAGE_SIZE = 100;
const POLL_MS = 1000;

export type ToneFilter = Omit<QueryOf<'tonesList'>, 'limit' | 'cursor'>;
export type ToneFileName = Target | 'original' | 'preview.mp3';
type Pages = InfiniteData<{ items: Tone[]; nextCursor: string | null }>;

export function nameOf({ title, fileName, sku }: Partial<Tone>): string {
  return title?.trim() || fileName || sku || 'Untitled';
}

/** Puts the newest state of a tone wherever it is shown. */
function remember(tone: Tone): Tone {
  const newer = (known?: Tone): Tone => (known && known.version > tone.version ? known : tone);
  queryClient.setQueryData<Tone>(['tone', tone.id], newer);
  queryClient.setQueriesData<Pages>({ queryKey: ['tones'] }, (list) => {
    if (!list?.pages.some(({ items }) => items.some(({ id }) => id === tone.id))) return undefined;
    const pages = list.pages.map((page) => ({
      ...page,
      items: page.items.map((each) => (each.id === tone.id ? newer(each) : each)),
    }));
    return { ...list, pages };
  });
  return tone;
}

export async function fetchTone(id: string): Promise<Tone> {
  return remember(await answerOf(api.GET('/v1/tones/{id}', { params: { path: { id } } })));
}

/** Refused if the tone has changed since it was `shown`. */
export async function editTone({ id, version }: Tone, body: ToneEdit): Promise<Tone> {
  const params = { path: { id }, header: { 'If-Match': `"${version}"` } };
  return remember(await answerOf(api.PATCH('/v1/tones/{id}', { params, body })));
}

function isBeingWorkedOn({ status, replacement, remaking }: Tone): boolean {
  return status === 'processing' || replacement?.status === 'processing' || remaking.length > 0;
}

/** One tone, followed while it is being worked on. */
export function useTone(id: string, enabled = true): UseQueryResult<Tone> {
  return useQuery({
    queryKey: ['tone', id],
    queryFn: () => fetchTone(id),
    enabled,
    gcTime: 0,
    refetchInterval: ({ state: { data, error } }) => !!data && !error && isBeingWorkedOn(data) && POLL_MS,
  });
}

export function useTones(filter: ToneFilter): UseInfiniteQueryResult<Pages> {
  return useInfiniteQuery({
    ...BY_CURSOR,
    queryKey: ['tones', filter],
    queryFn: ({ pageParam: cursor, signal }) =>
      answerOf(api.GET('/v1/tones', { params: { query: { ...filter, cursor, limit: PAGE_SIZE } }, signal })),
    placeholderData: keepPreviousData,
    structuralSharing: false,
    gcTime: 0,
  });
}

/** The values that a field has in the catalog, the commonest first. */
export function useValues(field: QueryOf<'toneValuesList'>['field']): string[] {
  const { data } = useQuery({
    queryKey: ['values', field],
    queryFn: () => answerOf(api.GET('/v1/tone-values', { params: { query: { field } } })),
    staleTime: 60_000,
  });
  return data?.items ?? [];
}

export function toneFile(id: string, target: ToneFileName, signal?: AbortSignal): Promise<File> {
  const how = { parseAs: 'blob' as const, signal };
  return fileOf(
    target === 'preview.mp3'
      ? api.GET('/v1/tones/{id}/preview.{format}', { params: { path: { id, format: 'mp3' } }, ...how })
      : api.GET('/v1/tones/{id}/files/{target}', { params: { path: { id, target } }, ...how }),
  );
}
