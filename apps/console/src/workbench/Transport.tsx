import type { ReactNode } from 'react';
import { formatTime } from '../ui/format.js';
import { Icon } from '../ui/Icon.js';
import type { Player } from './player.js';
import { useIsPlaying, usePlayerTime } from './use-playback.js';

interface TransportProps {
  player: Player;
  durationMs: number;
  isReady: boolean;
  children: ReactNode;
}

export function Transport({ player, durationMs, isReady, children }: TransportProps): ReactNode {
  const [isPlaying, ms] = [useIsPlaying(player), Math.min(durationMs, usePlayerTime(player, 100))];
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
        onChange={({ target }) => player.seek(target.valueAsNumber)}
      />
      {children}
    </div>
  );
}
