import type { ReactNode } from 'react';
import { AUDIO_FORMATS, type AudioFormat, TARGET_NAMES } from '#media';
import { useChange } from '../api/actions.js';
import { api } from '../api/client.js';
import { usePrincipal } from '../api/queries.js';
import type { Principal, Target } from '../api/types.js';
import { Check, Checks, Form, type FormValues, Saved, Select } from '../ui/forms.js';
import { Failure } from '../ui/states.js';
import { Card } from '../ui/surfaces.js';

type Policy = Principal['tenant']['copyRestrictions'];

const POLICIES: Record<Policy, string> = { report: 'Report them', enforce: 'Enforce them' };

const RECORDINGS = { usual: 'WAV as scores, and none for the others', chosen: 'Those chosen below' };

export function Ingest(): ReactNode {
  const tenant = usePrincipal().data?.tenant;
  const saving = useChange((values: FormValues) =>
    api.PATCH('/v1/tenant', {
      body: {
        targets: values.all('targets') as Target[],
        recordingTargets: values.text('recordings') === 'chosen' ? (values.all('recordingTargets') as Target[]) : null,
        previews: values.all('previews') as AudioFormat[],
        copyRestrictions: values.text('policy') as Policy,
        requireReview: values.text('requireReview') !== '',
        requireTerritory: values.text('requireTerritory') !== '',
      },
    }),
  );
  return (
    <Card title="New tones">
      <Form onSubmit={saving.run} onChange={saving.reset}>
        <Check
          label="New tones wait for review, as drafts"
          name="requireReview"
          defaultChecked={tenant?.requireReview}
        />
        <Check
          label="A link needs a country, unless its tone is offered everywhere"
          name="requireTerritory"
          defaultChecked={tenant?.requireTerritory}
        />
        <Checks
          label="Targets made at once; the others are made on first request"
          name="targets"
          options={TARGET_NAMES}
          checked={tenant?.targets}
        />
        <Select
          label="For recordings"
          name="recordings"
          options={RECORDINGS}
          defaultValue={tenant?.recordingTargets ? 'chosen' : 'usual'}
        />
        <Checks
          label="Chosen targets for recordings"
          name="recordingTargets"
          options={TARGET_NAMES}
          checked={tenant?.recordingTargets ?? []}
        />
        <Checks label="Previews made at once" name="previews" options={AUDIO_FORMATS} checked={tenant?.previews} />
        <div className="row fields">
          <Select
            label="A file's copy restrictions"
            name="policy"
            options={POLICIES}
            defaultValue={tenant?.copyRestrictions}
          />
          <button className="primary">Save</button>
          <Saved when={saving.isSuccess} />
        </div>
        <Failure error={saving.error} />
      </Form>
    </Card>
  );
}
