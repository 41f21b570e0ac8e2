import type { CSSProperties, ReactNode } from 'react';
import type { LyricLine, Syllable } from '#formats';
import type { Player } from './player.js';
import { usePlayerTime } from './use-playback.js';

const LINES_SHOWN = 2;

function WipedSyllable({
  syllable: { text, ruby, startMs, endMs },
  ms,
}: {
  syllable: Syllable;
  ms: number;
}): ReactNode {
  const share = Math.max(0, Math.min(1, (ms - startMs) / (endMs - startMs || 1)));
  const words = ruby ? (
    <ruby>
      {text}
      <rt>{ruby}</rt>
    </ruby>
  ) : (
    text
  );
  return (
    <span className="syllable">
      {words}
      {share > 0 && (
        <span className="sung" aria-hidden style={{ '--wiped': `${100 * share}%` } as CSSProperties}>
          {words}
        </span>
      )}
    </span>
  );
}

/** The line being sung and the next. */
export function Lyrics({ lines, player }: { lines: LyricLine[]; player: Player }): ReactNode {
  const ms = usePlayerTime(player, 40);
  const current = Math.max(
    0,
    lines.findLastIndex(({ startMs }) => startMs <= ms),
  );
  return (
    <div className="lyrics" role="group" aria-label="Lyrics">
      {lines.slice(current, current + LINES_SHOWN).map(({ syllables }, index) => (
        <p key={current + index} className={index > 0 ? 'muted' : undefined}>
          {syllables.map((syllable, place) => (
            <WipedSyllable key={place} syllable={syllable} ms={ms} />
          ))}
        </p>
      ))}
    </div>
  );
}
