import type { ReactNode } from 'react';
import { setApiKey } from '../api/session.js';
import { Field, Form } from '../ui/forms.js';
import { Failure } from '../ui/states.js';
import { Brand } from './Brand.js';

export function SignIn({ error = null, retry }: { error?: Error | null; retry?: () => unknown }): ReactNode {
  return (
    <main className="narrow">
      <Form className="card stack" onSubmit={(values) => setApiKey(values.text('key'))}>
        <h1>
          <Brand />
        </h1>
        <Field label="API key" name="key" type="password" pattern="\s*[!-~]+\s*" required autoFocus />
        <Failure error={error} retry={retry} />
        <button className="primary">Sign in</button>
        <p className="muted small">
          <code>npm start</code> prints a link that signs you in. The key is kept until this tab is closed.
        </p>
      </Form>
    </main>
  );
}
