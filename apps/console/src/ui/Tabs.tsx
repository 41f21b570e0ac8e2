import type { ReactNode } from 'react';
import { Link, useLocation } from 'wouter';

/** Links to pages, by path, with the current one marked. */
export function Tabs({ label, pages }: { label: string; pages: Record<string, string> }): ReactNode {
  const [location] = useLocation();
  const current = Object.keys(pages).findLast((path) => location.startsWith(path));
  return (
    <nav className="tabs" aria-label={label}>
      {Object.entries(pages).map(([path, name]) => (
        <Link key={path} href={path} aria-current={path === current ? 'page' : undefined}>
          {name}
        </Link>
      ))}
    </nav>
  );
}
