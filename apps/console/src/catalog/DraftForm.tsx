import type { ReactNode } from 'react';
import { useScope } from '../api/queries.js';
import { Button } from '../ui/buttons.js';
import { Form, Saved } from '../ui/forms.js';
import { Failure } from '../ui/states.js';
import { Card } from '../ui/surfaces.js';
import type { Draft } from './use-draft.js';

interface DraftFormProps {
  title: string;
  draft: Pick<Draft<unknown>, 'isDirty' | 'discard' | 'saving'>;
  children: ReactNode;
}

export function DraftForm({ title, draft: { isDirty, discard, saving }, children }: DraftFormProps): ReactNode {
  const mayWrite = useScope('write');
  return (
    <Card title={title} actions={isDirty && <span className="badge warn">not saved</span>}>
      <Form onSubmit={() => saving.run()}>
        <fieldset className="stack" disabled={!mayWrite}>
          {children}
        </fieldset>
        <Failure error={saving.error} />
        {mayWrite && (
          <div className="row">
            <button className="primary">Save {title.toLowerCase()}</button>
            {isDirty && <Button onClick={discard}>Discard</Button>}
            <Saved when={saving.isSuccess && !isDirty} />
          </div>
        )}
      </Form>
    </Card>
  );
}
