import type { ReactNode } from 'react';
import type { Tone } from '../api/types.js';
import { Icon } from '../ui/Icon.js';
import { nameOf } from './tones.js';
import type { Preview } from './use-preview.js';

export function PlayButton({ tone, preview }: { tone: Tone; preview: Preview }): ReactNode {
  const isPlaying = preview.toneId === tone.id;
  return (
    <button
      className={isPlaying ? 'round primary' : 'round'}
      aria-label={`${isPlaying ? 'Stop' : 'Play'} ${nameOf(tone)}`}
      disabled={tone.status !== 'ready' && !isPlaying}
      onClick={() => preview.toggle(tone.id)}
    >
      <Icon name={isPlaying ? 'stop' : 'play'} />
    </button>
  );
}
