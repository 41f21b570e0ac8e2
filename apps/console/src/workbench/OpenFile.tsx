import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { useTargets } from '../api/queries.js';
import type { Inspection, Target } from '../api/types.js';
import { plural } from '../ui/format.js';
import { Busy, Failure } from '../ui/states.js';
import { About } from './About.js';
import { Convert } from './Convert.js';
import { Lyrics } from './Lyrics.js';
import { FULL_MIX, isSilenced, type Mix, Parts } from './Parts.js';
import { convertFile, useLyrics } from './requests.js';
import { Stage } from './Stage.js';
import { Structure } from './Structure.js';
import { Transport } from './Transport.js';
import { useListening } from './use-listening.js';
import { usePlayer } from './use-playback.js';

export function OpenFile({ files, inspection }: { files: File[]; inspection: Inspection }): ReactNode {
  const [mix, setMix] = useState(FULL_MIX);
  const [speaker, setSpeaker] = useState(false);
  const [wantsResult, setWantsResult] = useState(false);
  const [target, setTarget] = useState<Target>(inspection.format === 'smaf' ? 'mxmf' : 'smaf-ma3');
  const conversion = useMutation({ mutationFn: (maxBytes?: number) => convertFile(files, target, maxBytes) });
  const result = conversion.data?.file;
  const hearsResult = wantsResult && result !== undefined;
  const { recording, isRendering, error, substitutedParts, ...heard } = useListening({
    files,
    result,
    hearsResult,
    mix,
    speaker,
  });
  const player = usePlayer(recording);
  const lyrics = useLyrics(files, inspection);
  const notes = useTargets().find(({ name }) => name === target)?.polyphony;
  const timeline = { player, durationMs: heard.durationMs ?? inspection.durationMs };
  const changeMix = (next: Mix): void => {
    setMix(next);
    setWantsResult(false);
  };
  return (
    <>
      <section className="card stack" aria-label="Player">
        <Stage
          {...timeline}
          file={files[0]}
          inspection={inspection}
          recording={recording}
          isSilent={(part) => !hearsResult && isSilenced(mix, part)}
          limit={notes ? { name: target, notes } : undefined}
        />
        {lyrics && <Lyrics lines={lyrics} player={player} />}
        <Transport {...timeline} isReady={recording !== undefined}>
          {isRendering && <Busy>Rendering…</Busy>}
          <label className="check small">
            <input type="checkbox" checked={speaker} onChange={(event) => setSpeaker(event.target.checked)} />
            Handset speaker
          </label>
          <div className="row switches" role="group" aria-label="Listen to">
            <button className="compact" aria-pressed={!hearsResult} onClick={() => setWantsResult(false)}>
              Original
            </button>
            <button
              className="compact"
              aria-pressed={hearsResult}
              disabled={!result}
              onClick={() => setWantsResult(true)}
            >
              Result
            </button>
          </div>
        </Transport>
        <Failure error={error} />
        {substitutedParts > 0 && (
          <p className="muted small">
            Our bank stands in for sounds of the handset's own in {plural(substitutedParts, 'part')}.
          </p>
        )}
      </section>
      <div className="columns">
        <div className="stack">
          <Parts parts={inspection.parts} mix={mix} onMix={changeMix} />
          <About files={files} inspection={inspection} />
        </div>
        <Convert files={files} target={target} onTarget={setTarget} conversion={conversion} />
      </div>
      {inspection.tree && <Structure file={files[0]} tree={inspection.tree} diagnostics={inspection.diagnostics} />}
    </>
  );
}
