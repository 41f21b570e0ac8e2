import type { ReactNode } from 'react';
import type { Inspection } from '../api/types.js';
import { Card, Table } from '../ui/surfaces.js';
import { partColor } from './part-color.js';

export interface Mix {
  mute: number[];
  solo: number[];
}

export const FULL_MIX: Mix = { mute: [], solo: [] };

const SOUND_NAMES: Readonly<Record<string, string>> = {
  gm: 'GM',
  fm: 'FM',
  wavetable: 'Wavetable',
  sampled: 'Sampled',
};

export function isSilenced({ mute, solo }: Mix, part: number): boolean {
  return mute.includes(part) || (solo.length > 0 && !solo.includes(part));
}

function describeSounds({ instruments, clipCount }: Inspection['parts'][number]): string {
  const names = instruments.map(({ name, role, program, sounds }) => {
    const kinds = sounds.map((sound) => SOUND_NAMES[sound]).join(' + ');
    return name ?? `${kinds} ${role === 'melodic' ? `program ${program + 1}` : role}`;
  });
  return [...new Set(names), ...(clipCount > 0 ? ['Recording'] : [])].join(', ');
}

export function Parts({
  parts,
  mix,
  onMix,
}: {
  parts: Inspection['parts'];
  mix: Mix;
  onMix: (mix: Mix) => void;
}): ReactNode {
  const rows = parts
    .map((part, index) => ({ ...part, index, label: part.name || `Channel ${part.channel + 1}` }))
    .filter(({ noteCount, clipCount }) => noteCount + clipCount > 0);
  const toggle = (list: keyof Mix, name: string, { index, label }: (typeof rows)[number]): ReactNode => {
    const isOn = mix[list].includes(index);
    const next = isOn ? mix[list].filter((part) => part !== index) : [...mix[list], index].sort((a, b) => a - b);
    return (
      <button
        className="compact"
        aria-pressed={isOn}
        aria-label={`${name} ${label}`}
        onClick={() => onMix({ ...mix, [list]: next })}
      >
        {name}
      </button>
    );
  };
  return (
    <Card title="Parts">
      <Table
        label="List of parts"
        rows={rows}
        columns={{
          Part: ({ index, label }) => (
            <>
              <span className="swatch" style={{ background: partColor(parts, index) }} />
              {label}
            </>
          ),
          Sound: describeSounds,
          Notes: ({ noteCount }) => noteCount,
          _Mix: (row) => (
            <div className="row switches">
              {toggle('mute', 'Mute', row)}
              {toggle('solo', 'Solo', row)}
            </div>
          ),
        }}
      />
    </Card>
  );
}
