import { QueryClient, useMutation, type UseMutationResult, useQuery, type UseQueryResult } from '@tanstack/react-query';
import { answerOf, api, ApiError } from './client.js';
import type { Principal, Scope, TargetInfo } from './types.js';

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

export function usePrincipal(): UseQueryResult<Principal> {
  return useQuery({ queryKey: ['me'], queryFn: () => answerOf(api.GET('/v1/me')), staleTime: Infinity });
}

export function useScope(scope: Scope): boolean {
  return usePrincipal().data?.key.scopes.includes(scope) ?? false;
}

export function useTargets(): TargetInfo[] {
  const query = useQuery({
    queryKey: ['targets'],
    queryFn: () => answerOf(api.GET('/v1/targets')),
    staleTime: Infinity,
  });
  return query.data?.items ?? [];
}

/** A change, after which every query whose key starts with `subject` is fetched again. */
export function useChange<Input, Result>(
  subject: string,
  change: (input: Input) => Promise<Result>,
): UseMutationResult<Result, Error, Input> {
  return useMutation({
    mutationFn: change,
    onSettled: () => void queryClient.invalidateQueries({ queryKey: [subject] }),
  });
}
