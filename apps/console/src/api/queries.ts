import { QueryClient, useQuery, type UseQueryResult } from '@tanstack/react-query';
import { answerOf, api, ApiError } from './client.js';
import type { Handset, Principal, Scope } from './types.js';

/** So that a revoked key is noticed on a page that asks for nothing. */
const KEY_CHECK_MS = 30_000;

/** All that the console knows of the server. Components read from it, and keep no copies. */
export const queryClient = new QueryClient({
  defaultOptions: {
    queries: {
      // The server may be on this very machine, so being offline says nothing.
      networkMode: 'always',
      refetchOnWindowFocus: false,
      retry: (failures, error) => failures < 2 && !(error instanceof ApiError && error.status < 500),
    },
    mutations: { networkMode: 'always' },
  },
});

/** For what is made of a file, which no change on the server outdates. Audio is too large to keep for long. */
export const UNCHANGING = { staleTime: 'static', gcTime: 60_000, structuralSharing: false } as const;

/** Fetches again all that is shown, and the rest when it next is. No change has to know what it outdates. */
export function refresh(): Promise<void> {
  return queryClient.invalidateQueries();
}

export function usePrincipal(): UseQueryResult<Principal> {
  return useQuery({
    queryKey: ['me'],
    queryFn: () => answerOf(api.GET('/v1/me')),
    staleTime: KEY_CHECK_MS,
    refetchInterval: KEY_CHECK_MS,
    refetchOnWindowFocus: 'always',
  });
}

export function useScope(scope: Scope): boolean {
  return usePrincipal().data?.key.scopes.includes(scope) ?? false;
}

export function useHandsets(): UseQueryResult<{ items: Handset[] }> {
  return useQuery({ queryKey: ['handsets'], queryFn: () => answerOf(api.GET('/v1/handsets')) });
}
