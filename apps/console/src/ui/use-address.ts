import { useLocation, useRouter } from 'wouter';

export type Address = Readonly<Record<string, string | undefined>>;

/** The query of the page's URL, and what changes some of it. Only a `step` is one that Back undoes. */
export function useAddress(): [Address, (change: Address, how?: { step: boolean }) => void] {
  const [[path, navigate], router] = [useLocation(), useRouter()];
  // Wouter's `useSearch` decodes once too often for a value that holds a percent sign.
  const address = Object.fromEntries(new URLSearchParams(router.searchHook(router)));
  return [
    address,
    (change, how) => {
      const query = new URLSearchParams();
      for (const [name, value] of Object.entries({ ...address, ...change })) if (value) query.set(name, value);
      navigate(query.size > 0 ? `${path}?${query.toString()}` : path, { replace: !how?.step });
    },
  ];
}
