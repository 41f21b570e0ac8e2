import type { ReactNode } from 'react';
import { useChange } from '../api/actions.js';
import { answerOf, api, toneBody } from '../api/client.js';
import { useScope } from '../api/queries.js';
import type { Tone } from '../api/types.js';
import { ConfirmButton } from '../ui/buttons.js';
import { FilePicker } from '../ui/FilePicker.js';
import { Picture } from '../ui/Picture.js';
import { Busy, Failure } from '../ui/states.js';
import { Card } from '../ui/surfaces.js';

export function Artwork({ tone: { id, artwork, cover, original } }: { tone: Tone }): ReactNode {
  const params = { path: { id } };
  const changing = useChange((files?: File[]) =>
    files
      ? api.PUT('/v1/tones/{id}/artwork', { params, ...toneBody(files) })
      : api.DELETE('/v1/tones/{id}/artwork', { params }),
  );
  const load = (): Promise<Blob> =>
    answerOf(
      api.GET('/v1/tones/{id}/artwork.{format}', {
        params: { path: { id, format: 'jpg' }, query: { size: 300 } },
        parseAs: 'blob',
      }),
    );
  const actions = useScope('write') && (
    <>
      <FilePicker isMinor label="Choose a picture" accept="image/*" onFiles={changing.run} />
      {artwork && (
        <ConfirmButton
          label="Remove"
          subject="the artwork"
          consequence="It can be brought back from the history."
          onConfirm={() => changing.run(undefined)}
        />
      )}
    </>
  );
  return (
    <Card title="Artwork" actions={actions}>
      <div className="row">
        {cover && <Picture identity={(artwork ?? original).sha256} className="cover" alt="Artwork" load={load} />}
        <span className="grow muted">{artwork?.name ?? (cover ? 'The picture in the recording' : 'None')}</span>
        {changing.isPending && <Busy>Saving…</Busy>}
      </div>
      <Failure error={changing.error} />
    </Card>
  );
}
