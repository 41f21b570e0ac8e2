import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import { answerOf, api } from '../api/client.js';
import type { Tone } from '../api/types.js';

const POLL_MS = 1000;

/**
 * One tone, followed while it is being worked on. A list gives what it has as `listed`, so that a row keeps up with
 * edits and workers without the whole list being fetched again.
 */
export function useTone(id: string, listed?: Tone): UseQueryResult<Tone> {
  return useQuery({
    queryKey: ['tone', id],
    queryFn: () => answerOf(api.GET('/v1/tones/{id}', { params: { path: { id } } })),
    initialData: listed,
    staleTime: listed ? Infinity : 0,
    gcTime: 0,
    refetchInterval: ({ state }) => state.data?.status === 'processing' && !state.error && POLL_MS,
  });
}
