import type { KeyboardEvent, ReactNode } from 'react';
import { formatTime } from '../ui/format.js';
import { Check } from '../ui/forms.js';
import { Icon } from '../ui/Icon.js';
import type { Player } from './player.js';
import { useIsLooping, useIsPlaying, usePlayerTime } from './use-playback.js';

const LONGEST_STEP_MS = 5000;
const FEWEST_STEPS = 20;
const STEPS_OF_KEY: Readonly<Record<string, number>> = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1 };

interface TransportProps {
  player: Player;
  durationMs: number;
  isReady: boolean;
  children: ReactNode;
}

export function Transport({ player, durationMs, isReady, children }: TransportProps): ReactNode {
  const [isPlaying, ms] = [useIsPlaying(player), Math.min(durationMs, usePlayerTime(player, 20))];
  const step = (event: KeyboardEvent): void => {
    if (!(event.key in STEPS_OF_KEY)) return;
    event.preventDefault();
    player.seek(player.ms + STEPS_OF_KEY[event.key] * Math.min(LONGEST_STEP_MS, durationMs / FEWEST_STEPS));
  };
  return (
    <div className="row">
      <button
        className="primary round"
        aria-label={isPlaying ? 'Pause' : 'Play'}
        disabled={!isReady}
        onClick={() => (isPlaying ? player.pause() : player.play())}
      >
        <Icon name={isPlaying ? 'pause' : 'play'} />
      </button>
      <span className="clock">
        {formatTime(ms)} <span className="muted">/ {formatTime(durationMs)}</span>
      </span>
      <input
        className="position"
        type="range"
        aria-label="Position"
        aria-valuetext={formatTime(ms)}
        max={durationMs}
        step="any"
        value={ms}
        onKeyDown={step}
        onChange={({ target }) => player.seek(target.valueAsNumber)}
      />
      <Check label="Loop" checked={useIsLooping(player)} onChange={({ target }) => player.setLooping(target.checked)} />
      {children}
    </div>
  );
}
