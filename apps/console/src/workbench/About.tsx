import type { ReactNode } from 'react';
import type { Inspection } from '../api/types.js';
import { formatTime } from '../ui/format.js';
import { describeRights } from '../ui/reports.js';
import { Card, Facts } from '../ui/surfaces.js';
import { labelOf } from '../ui/wording.js';

const MOST_MARKS = 24;

export function About({ inspection }: { inspection: Inspection }): ReactNode {
  const { metadata, rights, marks, device, chordCount, noteCount } = inspection;
  const { extra = {}, ...text } = metadata;
  return (
    <Card title="Metadata">
      <Facts
        facts={[
          ...Object.entries({ ...text, ...extra }).map(([name, value]): [string, string] => [labelOf(name), value]),
          ['Made for', device === 'gm' ? noteCount > 0 && 'General MIDI' : `Yamaha MA-${device.slice(2)}`],
          ['Copying', describeRights(rights)],
          ['Chords', chordCount || undefined],
          [
            'Marks',
            marks
              .slice(0, MOST_MARKS)
              .map(({ name, ms }) => `${name} (${formatTime(ms)})`)
              .join(', '),
          ],
        ]}
      />
    </Card>
  );
}
