import { useEffect, useState, useSyncExternalStore } from 'react';
import { Player, type Recording } from './player.js';

/** A player that lives as long as its component, and follows `recording`. */
export function usePlayer(recording: Recording | undefined): Player {
  const [player] = useState(() => new Player());
  useEffect(() => recording && player.load(recording), [player, recording]);
  useEffect(() => () => player.close(), [player]);
  return player;
}

/** The player's time, rounded down to `stepMs` so that a component redraws no more often than it needs to. */
export function usePlayerTime(player: Player, stepMs: number): number {
  return useSyncExternalStore(player.subscribe, () => Math.floor(player.ms / stepMs) * stepMs);
}

export function useIsPlaying(player: Player): boolean {
  return useSyncExternalStore(player.subscribe, () => player.isPlaying);
}

export function useIsLooping(player: Player): boolean {
  return useSyncExternalStore(player.subscribe, () => player.isLooping);
}
