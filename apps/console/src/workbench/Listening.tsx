import type { ReactNode } from 'react';
import { isTargetName, TARGET_INFO } from '#media';
import type { Inspection } from '../api/types.js';
import { DownloadButton } from '../ui/buttons.js';
import { formatTime, plural } from '../ui/format.js';
import { Check } from '../ui/forms.js';
import { Busy, Failure } from '../ui/states.js';
import type { Bench, ChangeBench } from './bench.js';
import { useDestination } from './Convert.js';
import { lengthMsOf, type Section } from './edits.js';
import { type Heard, takeOf, useHearing } from './hearing.js';
import { Lyrics } from './Lyrics.js';
import { audioFile, isCutShort, LONGEST_MS, lyricFile, type Take } from './requests.js';
import { Stage } from './Stage.js';
import { Transport } from './Transport.js';
import { usePlayer } from './use-playback.js';
import type { Sections } from './use-sections.js';

const LYRIC_SHEETS = [
  ['vtt', 'WebVTT'],
  ['lrc', 'LRC'],
] as const;

function Remarks({ take, inspection, heard }: { take: Take; inspection: Inspection; heard?: Heard }): ReactNode {
  return (
    <>
      {isCutShort(take, inspection) && (
        <p className="warn small">
          Only the first {formatTime(LONGEST_MS)} of {formatTime(lengthMsOf(take.edits, inspection.durationMs))} are
          played and downloaded as MP3. Select a section to hear the rest.
        </p>
      )}
      {heard && heard.substitutedParts > 0 && (
        <p className="muted small">
          Our sounds stand in for the handset's own in {plural(heard.substitutedParts, 'part')}.
        </p>
      )}
    </>
  );
}

function Downloads({ take, hasLyrics }: { take: Take; hasLyrics: boolean }): ReactNode {
  return (
    <div className="row" role="group" aria-label="Download what you hear">
      <DownloadButton file={() => audioFile(take)}>MP3</DownloadButton>
      {hasLyrics &&
        LYRIC_SHEETS.map(([format, name]) => (
          <DownloadButton key={format} file={() => lyricFile(take, format)}>
            {name}
          </DownloadButton>
        ))}
    </div>
  );
}

function useNoteLimit(choice: string): { name: string; notes: number } | undefined {
  const destination = useDestination(choice);
  const [target = ''] = destination?.targets ?? [];
  const notes = destination?.polyphony ?? (isTargetName(target) ? TARGET_INFO[target].polyphony : undefined);
  return destination && notes ? { name: destination.name, notes } : undefined;
}

interface ListeningProps {
  bench: Bench;
  original: Inspection;
  sections: Sections;
  change: ChangeBench;
  onSection: (section: Section) => void;
}

/** The player, and the picture of what it plays. */
export function Listening({ bench, original, sections, change, onSection }: ListeningProps): ReactNode {
  const [heard, wanted] = useHearing(bench);
  const player = usePlayer(heard?.recording);
  const limit = useNoteLimit(bench.destination);
  const { take, inspection, isResult } = heard ?? { take: bench, inspection: original, isResult: false };
  const timeline = { player, durationMs: Math.max(inspection.durationMs, (heard?.whole.duration ?? 0) * 1000) };
  return (
    <section className="card stack" aria-label="Player" aria-busy={wanted.isFetching}>
      <Transport {...timeline} isReady={heard !== undefined}>
        <div className="row switches" role="group" aria-label="Listen to">
          <button className="compact" aria-pressed={!bench.hearsResult} onClick={() => change({ hearsResult: false })}>
            Original
          </button>
          <button
            className="compact"
            aria-pressed={bench.hearsResult}
            disabled={!bench.result}
            onClick={() => change({ hearsResult: true })}
          >
            Result
          </button>
        </div>
      </Transport>
      <Stage
        {...timeline}
        file={take.files[0]}
        inspection={inspection}
        audio={heard?.whole}
        edits={isResult ? take.edits : bench.edits}
        selecting={isResult ? undefined : { ...sections, onSection }}
        limit={limit}
      />
      {heard && heard.lyrics.length > 0 && <Lyrics lines={heard.lyrics} player={player} />}
      <div className="row">
        <Check
          label="Handset speaker"
          checked={bench.speaker}
          onChange={({ target }) => change({ speaker: target.checked })}
        />
        <span className="grow">{wanted.isFetching && <Busy>Rendering…</Busy>}</span>
        <Downloads take={takeOf(bench)} hasLyrics={inspection.lyricCount > 0} />
      </div>
      <Failure error={wanted.error} retry={wanted.refetch} />
      {wanted.error && heard && <p className="warn small">You still hear the sound from before that change.</p>}
      <Remarks take={take} inspection={inspection} heard={heard} />
    </section>
  );
}
