import { useEffect, useState } from 'react';
import { toneFile } from './tones.js';

export interface Preview {
  /** The tone that is playing, or about to. */
  toneId?: string;
  error: Error | null;
  toggle: (toneId: string) => void;
  stop: () => void;
}

/** Plays one tone's stored preview at a time, and only while the tone is shown. */
export function usePreview(isShown: (toneId: string) => boolean): Preview {
  const [toneId, setToneId] = useState<string>();
  const [error, setError] = useState<Error | null>(null);
  if (toneId && !isShown(toneId)) setToneId(undefined);
  useEffect(() => {
    if (!toneId) return undefined;
    const [audio, stopping] = [new Audio(), new AbortController()];
    const play = async (): Promise<void> => {
      audio.src = URL.createObjectURL(await toneFile(toneId, 'preview.mp3', stopping.signal));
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
  return { toneId, error, toggle: (id) => setToneId(id === toneId ? undefined : id), stop: () => setToneId(undefined) };
}
