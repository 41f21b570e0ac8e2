import type { ReactNode } from 'react';
import { GM_PROGRAM_NAMES } from '#media';
import type { Inspection } from '../api/types.js';
import { plural } from '../ui/format.js';
import { Card } from '../ui/surfaces.js';
import type { Edits } from './edits.js';
import { partColor } from './part-color.js';

type Part = Inspection['parts'][number];

const ROLE_NAMES = { drums: 'Drums', vibrator: 'Vibrator', speech: 'Speech' };
const SOUND_NAMES: Readonly<Record<string, string>> = { fm: 'FM', wavetable: 'wavetable', sampled: 'sampled' };

/** The number of a voice that the file defines says nothing of its sound. */
function nameOf({ name, role, program, sounds }: Part['instruments'][number]): string {
  if (name) return name;
  if (role !== 'melodic') return ROLE_NAMES[role];
  if (sounds.includes('gm')) return GM_PROGRAM_NAMES[program] ?? `Program ${program + 1}`;
  return `Its own ${sounds.map((sound) => SOUND_NAMES[sound] ?? sound).join(' and ')} voice ${program + 1}`;
}

function describeSounds({ instruments, clipCount }: Part): string {
  return [...new Set(instruments.map(nameOf)), ...(clipCount > 0 ? ['Recording'] : [])].join(', ');
}

export function Parts({
  parts,
  edits,
  onEdits,
}: {
  parts: Part[];
  edits: Edits;
  onEdits: (change: Partial<Edits>) => void;
}): ReactNode {
  const rows = parts
    .map((part, index) => ({ ...part, index, label: part.name || `Channel ${part.channel + 1}` }))
    .filter(({ noteCount, clipCount }) => noteCount + clipCount > 0);
  const toggle = (list: 'mute' | 'solo', name: string, { index, label }: (typeof rows)[number]): ReactNode => {
    const isOn = edits[list].includes(index);
    const next = isOn ? edits[list].filter((part) => part !== index) : [...edits[list], index].sort((a, b) => a - b);
    return (
      <button
        className="compact"
        aria-pressed={isOn}
        aria-label={`${name} ${label}`}
        onClick={() => onEdits({ [list]: next })}
      >
        {name}
      </button>
    );
  };
  return (
    <Card title="Parts">
      <ul className="entries" aria-label="List of parts">
        {rows.map((row) => (
          <li key={row.index} className="row unbroken">
            <span className="swatch" style={{ background: partColor(parts, row.index) }} />
            <span className="field grow part">
              {describeSounds(row)}
              <span>
                {row.label} · {plural(row.noteCount, 'note')}
              </span>
            </span>
            {toggle('mute', 'Mute', row)}
            {toggle('solo', 'Solo', row)}
          </li>
        ))}
      </ul>
    </Card>
  );
}
