import type { ReactNode } from 'react';
import { AUDIO_FORMATS, type AudioFormat } from '#media';
import { api } from '../api/client.js';
import { useChange, usePrincipal, useTargets } from '../api/queries.js';
import type { Principal, Target } from '../api/types.js';
import { Checks, type FormValues, Select, submitting } from '../ui/forms.js';
import { Failure } from '../ui/states.js';
import { Card } from '../ui/surfaces.js';

type Policy = Principal['tenant']['copyRestrictions'];

const POLICIES: Record<Policy, string> = { report: 'Report them', enforce: 'Enforce them' };

const RECORDINGS = { usual: 'WAV as scores, and none for the others', chosen: 'Those chosen below' };

export function Ingest(): ReactNode {
  const tenant = usePrincipal().data?.tenant;
  const targets = useTargets().map(({ name }) => name);
  const saving = useChange('me', (values: FormValues) =>
    api.PATCH('/v1/tenant', {
      body: {
        targets: values.all('targets') as Target[],
        recordingTargets: values.text('recordings') === 'chosen' ? (values.all('recordingTargets') as Target[]) : null,
        previews: values.all('previews') as AudioFormat[],
        copyRestrictions: values.text('policy') as Policy,
      },
    }),
  );
  return (
    <Card title="New tones">
      <form className="stack" onSubmit={submitting(saving.mutate)} onChange={saving.reset}>
        <Checks
          label="Targets made at once; the others are made on first request"
          name="targets"
          options={targets}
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
          options={targets}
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
          <span className="good" role="status">
            {saving.isSuccess && 'Saved'}
          </span>
        </div>
        <Failure error={saving.error} />
      </form>
    </Card>
  );
}
