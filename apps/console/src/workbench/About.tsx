import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { Inspection } from '../api/types.js';
import { capitalised, formatTime } from '../ui/format.js';
import { Icon } from '../ui/Icon.js';
import { describeRights } from '../ui/reports.js';
import { saveFile } from '../ui/save-file.js';
import { Failure } from '../ui/states.js';
import { Card, Facts } from '../ui/surfaces.js';
import { audioFile, lyricFile } from './requests.js';

const MOST_MARKS = 24;
const DOWNLOADS = { mp3: 'MP3', vtt: 'WebVTT', lrc: 'LRC' };

export function About({ files, inspection }: { files: File[]; inspection: Inspection }): ReactNode {
  const { metadata, rights, marks, device, chordCount, lyricCount } = inspection;
  const { extra = {}, ...text } = metadata;
  const download = useMutation({
    mutationFn: (format: keyof typeof DOWNLOADS) => (format === 'mp3' ? audioFile(files) : lyricFile(files, format)),
    onSuccess: (file) => saveFile(file, file.name),
  });
  const formats = lyricCount > 0 ? (['mp3', 'vtt', 'lrc'] as const) : (['mp3'] as const);
  const buttons = formats.map((format) => (
    <button key={format} className="compact" disabled={download.isPending} onClick={() => download.mutate(format)}>
      <Icon name="download" /> {DOWNLOADS[format]}
    </button>
  ));
  return (
    <Card title="Metadata" actions={buttons}>
      <Failure error={download.error} />
      <Facts
        facts={[
          ...Object.entries({ ...text, ...extra }).map(([name, value]): [string, string] => [capitalised(name), value]),
          ['Made for', device === 'gm' ? 'General MIDI' : `Yamaha MA-${device.slice(2)}`],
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
