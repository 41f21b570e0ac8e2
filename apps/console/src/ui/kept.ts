import { useSyncExternalStore } from 'react';

const values = new Map<string, unknown>();
const listeners = new Set<() => void>();

function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export type Update<Value> = (change: (current: Value) => Value) => void;

/** State that outlives its component, for the user's unsaved work. `initial` must be the same at each render. */
export function useKept<Value>(name: string, initial: Value): [Value, Update<Value>] {
  const read = (): Value => (values.has(name) ? (values.get(name) as Value) : initial);
  const update: Update<Value> = (change) => {
    values.set(name, change(read()));
    for (const listener of listeners) listener();
  };
  return [useSyncExternalStore(subscribe, read), update];
}

export function forgetKept(): void {
  values.clear();
}
