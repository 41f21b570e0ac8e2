import { useSyncExternalStore } from 'react';

// Path and query both live in the fragment, as in `#/catalog?q=bells`. Wouter's own hook puts the query before it, where
// it would follow the user to other pages.

function subscribe(listener: () => void): () => void {
  addEventListener('hashchange', listener);
  return () => removeEventListener('hashchange', listener);
}

function navigate(to: string, { replace = false } = {}): void {
  history[replace ? 'replaceState' : 'pushState'](null, '', `#${to}`);
  dispatchEvent(new HashChangeEvent('hashchange'));
}

export function useFragmentPath(): [string, typeof navigate] {
  return [useSyncExternalStore(subscribe, () => location.hash.slice(1).split('?')[0] || '/'), navigate];
}

useFragmentPath.hrefs = (href: string): string => `#${href}`;

export function useFragmentQuery(): string {
  return useSyncExternalStore(subscribe, () => /\?(.*)/.exec(location.hash)?.[1] ?? '');
}
