import type { ReactNode } from 'react';
import type { Tone } from '../api/types.js';
import { Icon } from '../ui/Icon.js';
import type { Preview } from './use-preview.js';

export function nameOf({ title, fileName, sku }: Partial<Tone>): string {
  return title || fileName || sku || 'Untitled';
}

export function PlayButton({ tone, preview }: { tone: Tone; preview: Preview }): ReactNode {
  const isPlaying = preview.toneId === tone.id;
  return (
    <button
      className={isPlaying ? 'round primary' : 'round'}
      aria-label={`${isPlaying ? 'Stop' : 'Play'} ${nameOf(tone)}`}
      disabled={tone.status !== 'ready'}
      onClick={() => preview.toggle(tone.id)}
    >
      <Icon name={isPlaying ? 'pause' : 'play'} />
    </button>
  );
}
