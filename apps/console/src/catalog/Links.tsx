import type { ReactNode } from 'react';
import { useAction } from '../api/actions.js';
import { answerOf, api } from '../api/client.js';
import type { Tone } from '../api/types.js';
import { copyText } from '../ui/buttons.js';
import { formatDate } from '../ui/format.js';
import { choicesOf, Field, Form, type FormValues, Select } from '../ui/forms.js';
import { Failure } from '../ui/states.js';
import { Card } from '../ui/surfaces.js';
import { fileNamesOf } from './Renditions.js';
import { saleStateOf } from './sale.js';
import { fetchTone, type ToneFileName } from './tones.js';

const [HOUR, DAY] = [3600, 86_400];
const LIFETIMES = {
  [HOUR]: 'An hour',
  [DAY]: 'A day',
  [7 * DAY]: 'A week',
  [30 * DAY]: '30 days',
  [365 * DAY]: 'A year',
};

/** A link can be made for any tone, and is judged when it is used. So it is tried before it is handed over. */
async function workingLink(id: string, values: FormValues): Promise<{ url: string; expiresAt: string }> {
  const state = saleStateOf(await fetchTone(id));
  if (state !== 'on sale') throw new Error(`A link would be refused, since the tone is not on sale (${state})`);
  const [params, target] = [{ path: { id } }, values.text('target') as ToneFileName | ''];
  const body = { expiresIn: Number(values.text('lifetime')), territory: values.text('country') || undefined };
  const link = target
    ? await answerOf(api.POST('/v1/tones/{id}/links', { params, body: { ...body, target } }))
    : await answerOf(api.POST('/v1/tones/{id}/handset-links', { params, body }));
  // The link may name a public host, which this page is not allowed to call.
  const { status } = await fetch(link.url.slice(link.url.lastIndexOf('/d/tones/')), { method: 'HEAD' });
  if (status === 403)
    throw new Error(`A link would be refused: no current offer covers ${body.territory ?? 'where you are'}`);
  return link;
}

export function Links({ tone }: { tone: Tone }): ReactNode {
  const linking = useAction(async (values: FormValues) => {
    const link = await workingLink(tone.id, values);
    return { ...link, isCopied: await copyText(link.url) };
  });
  const link = linking.data;
  return (
    <Card title="Link for a customer">
      <Form className="row fields" onSubmit={linking.run} onChange={linking.reset}>
        <Select
          grow
          label="File"
          name="target"
          options={{ '': 'The best for the handset', ...choicesOf(fileNamesOf(tone), String) }}
        />
        <Select label="Lasts" name="lifetime" options={LIFETIMES} />
        <Field label="Country" name="country" size={8} placeholder="Any" />
        <button>Copy signed link</button>
      </Form>
      <Failure error={linking.error} />
      {link && (
        <div className="field" role="status">
          <span>
            {link.isCopied ? 'Copied' : 'Copy it from here'}. It works until {formatDate(link.expiresAt)}, while the
            tone is on sale.
          </span>
          <input aria-label="Signed link" readOnly value={link.url} onFocus={({ target }) => target.select()} />
        </div>
      )}
    </Card>
  );
}
