import { useSyncExternalStore } from 'react';

/** The key lasts as long as the tab. */
const STORED_KEY = 'carillon-key';
const changes = new EventTarget();
let refusal: Error | null = null;

export function apiKey(): string | null {
  return sessionStorage.getItem(STORED_KEY);
}

export function setApiKey(key: string | null, why: Error | null = null): void {
  if (key) sessionStorage.setItem(STORED_KEY, key);
  else sessionStorage.removeItem(STORED_KEY);
  refusal = why;
  changes.dispatchEvent(new Event('change'));
}

/** Why the last key was given up, if the server ended the session. */
export function keyRefusal(): Error | null {
  return refusal;
}

export function onApiKeyChange(listener: () => void): () => void {
  changes.addEventListener('change', listener);
  return () => changes.removeEventListener('change', listener);
}

export function useApiKey(): string | null {
  return useSyncExternalStore(onApiKeyChange, apiKey);
}

/** Signs in from `/#key=KEY`, and takes the key out of the address bar. A fragment never reaches a server's log. */
export function adoptLinkedKey(): void {
  const key = new URLSearchParams(location.hash.slice(1)).get('key');
  if (!key) return;
  history.replaceState(null, '', location.pathname);
  setApiKey(key);
}
