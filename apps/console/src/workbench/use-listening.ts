import { useMemo } from 'react';
import { FULL_MIX, type Mix } from './Parts.js';
import { firstSoundMs, type Recording } from './player.js';
import { useAudio } from './requests.js';

interface Choice {
  files: File[];
  result?: File;
  hearsResult: boolean;
  mix: Mix;
  speaker: boolean;
}

interface Listening {
  recording?: Recording;
  /** Of the original with all its parts, so that the lanes keep their scale. */
  durationMs?: number;
  substitutedParts: number;
  isRendering: boolean;
  error: Error | null;
}

/** The audio to play: the original in some mix, or the result lined up with it by their first sounds. */
export function useListening({ files, result, hearsResult, mix, speaker }: Choice): Listening {
  const whole = useAudio(files, { ...FULL_MIX, speaker });
  const mixed = useAudio(files, { ...mix, speaker });
  const converted = useAudio(result && [result], { speaker });
  const heard = hearsResult ? converted : mixed;
  const [buffer, reference] = [heard.data?.buffer, whole.data?.buffer];
  const recording = useMemo(
    () => buffer && { buffer, lagMs: hearsResult && reference ? firstSoundMs(buffer) - firstSoundMs(reference) : 0 },
    [buffer, reference, hearsResult],
  );
  return {
    recording,
    durationMs: reference && reference.duration * 1000,
    substitutedParts: heard.data?.substitutedParts ?? 0,
    isRendering: heard.isFetching,
    error: heard.error,
  };
}
