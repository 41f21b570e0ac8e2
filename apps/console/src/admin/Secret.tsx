import type { ReactNode } from 'react';
import { CopyButton } from '../ui/forms.js';

/** A secret that the server will not tell again. */
export function Secret({ secret }: { secret?: string }): ReactNode {
  if (!secret) return null;
  return (
    <div className="notice good row" role="status">
      <span className="grow">
        Keep it now; it is shown only once: <code>{secret}</code>
      </span>
      <CopyButton label="Copy" text={() => Promise.resolve(secret)} />
    </div>
  );
}
