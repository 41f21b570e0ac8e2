import type { ReactNode } from 'react';
import { type Action, useChange } from '../api/actions.js';
import type { Tone } from '../api/types.js';
import { Button } from '../ui/buttons.js';
import { editTone } from './tones.js';

export type Publishing = Action<[Tone, Tone['publication']]>;

/** What is published is the version that the user saw. */
export function usePublishing(): Publishing {
  return useChange(([tone, publication]) => editTone(tone, { publication }));
}

export function PublishButtons({ tone, publishing }: { tone: Tone; publishing: Publishing }): ReactNode {
  const { publication, status } = tone;
  return (
    <>
      {publication !== 'published' && (
        <Button
          className="compact primary"
          disabled={status === 'rejected'}
          onClick={() => publishing.run([tone, 'published'])}
        >
          Publish
        </Button>
      )}
      {publication !== 'withdrawn' && (
        <Button className="compact" onClick={() => publishing.run([tone, 'withdrawn'])}>
          Withdraw
        </Button>
      )}
    </>
  );
}
