import { useEffect, useState } from 'react';
import { answerOf, api } from '../api/client.js';

export interface Preview {
  /** The tone that is playing, or about to. */
  toneId?: string;
  error: Error | null;
  toggle(toneId: string): void;
}

/** Plays one tone's stored preview at a time. */
export function usePreview(): Preview {
  const [toneId, setToneId] = useState<string>();
  const [error, setError] = useState<Error | null>(null);
  useEffect(() => {
    if (!toneId) return undefined;
    const [audio, stopping] = [new Audio(), new AbortController()];
    const params = { path: { id: toneId, format: 'mp3' as const } };
    const play = async (): Promise<void> => {
      const call = api.GET('/v1/tones/{id}/preview.{format}', { params, parseAs: 'blob', signal: stopping.signal });
      audio.src = URL.createObjectURL(await answerOf(call));
      stopping.signal.throwIfAborted();
      await audio.play();
    };
    audio.onended = () => setToneId(undefined);
    setError(null);
    play().catch((failure: Error) => {
      if (stopping.signal.aborted) return;
      setError(failure);
      setToneId(undefined);
    });
    return () => {
      stopping.abort();
      audio.pause();
      URL.revokeObjectURL(audio.src);
    };
  }, [toneId]);
  return { toneId, error, toggle: (id) => setToneId(id === toneId ? undefined : id) };
}
