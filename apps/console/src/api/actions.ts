import { useMutation } from '@tanstack/react-query';
import { useRef } from 'react';
import { refresh } from './queries.js';

/** Something that the user sets going, and how it last went. */
export interface Action<Input = void, Result = unknown> {
  /** Does nothing while an earlier run is under way. */
  run: (input: Input, onSuccess?: (result: Result) => void) => void;
  reset: () => void;
  isPending: boolean;
  isSuccess: boolean;
  data?: Result;
  error: Error | null;
}

export function useAction<Input = void, Result = unknown>(
  perform: (input: Input) => Promise<Result>,
): Action<Input, Result> {
  // `isPending` is true only from the next render, which a second click can come before.
  const isRunning = useRef(false);
  const { mutate, reset, isPending, isSuccess, data, error } = useMutation({
    mutationFn: async (input: Input) => perform(input),
    onSettled: () => void (isRunning.current = false),
  });
  return {
    run(input, onSuccess) {
      if (isRunning.current) return;
      isRunning.current = true;
      mutate(input, { onSuccess });
    },
    reset: () => void (isRunning.current || reset()),
    ...{ isPending, isSuccess, data, error },
  };
}

/** An action that changes something on the server. Even one that fails may have, so all is fetched again. */
export function useChange<Input = void, Result = unknown>(
  change: (input: Input) => Promise<Result>,
): Action<Input, Result> {
  return useAction((input: Input) => change(input).finally(() => void refresh()));
}
