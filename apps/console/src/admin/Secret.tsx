import type { ReactNode } from 'react';
import { useAction } from '../api/actions.js';
import { Button, copyText } from '../ui/buttons.js';

function Copy({ secret }: { secret: string }): ReactNode {
  const copying = useAction(() => copyText(secret));
  return (
    <Button className="compact" onClick={() => copying.run()}>
      {copying.isSuccess ? (copying.data ? 'Copied' : 'Copy it by hand') : 'Copy'}
    </Button>
  );
}

/** A secret that the server will not tell again. */
export function Secret({ secret }: { secret?: string }): ReactNode {
  if (!secret) return null;
  return (
    <div className="notice good row" role="status">
      <span className="grow">
        Keep it now; it is shown only once: <code>{secret}</code>
      </span>
      <Copy key={secret} secret={secret} />
    </div>
  );
}
