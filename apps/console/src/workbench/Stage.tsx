import { lazy, type ReactNode, Suspense, useMemo, useState } from 'react';
import type { Inspection } from '../api/types.js';
import { peakOf } from './alignment.js';
import { type Edits, isSilenced, type Section } from './edits.js';
import { Lane, type View } from './Lane.js';
import { partColor } from './part-color.js';
import type { Player } from './player.js';
import { identityOf } from './requests.js';
import type { Sections } from './use-sections.js';

const Screen = lazy(() => import('./Screen.js'));

const ROLL_WINDOW_MS = 12_000;
const WAVEFORM_POINTS = 2000;
const FEWEST_KEYS = 24;
const [FAINT, STRONG, ACCENT, ALARM] = ['#232735', '#8a91a8', '#f5b041', '#ff8f87'];

interface StageProps {
  file: Blob;
  inspection: Inspection;
  durationMs: number;
  /** Of the whole file. */
  audio?: AudioBuffer;
  player: Player;
  edits: Edits;
  /** Left out where no section can be chosen. */
  selecting?: Sections & { onSection: (section: Section) => void };
  /** The chosen profile's name and most notes at once. */
  limit?: { name: string; notes: number };
}

function caption({ pen }: View, text: string): void {
  Object.assign(pen, { font: '11px "Noto Sans JP", sans-serif', fillStyle: '#c3c7d4', globalAlpha: 1 });
  pen.fillText(text, 8, 14);
}

function drawRoll(
  view: View,
  { notes = [], parts }: Inspection,
  [low, high]: number[],
  { edits, selecting }: StageProps,
): void {
  const { pen, width, height, fromMs, toMs, nowMs } = view;
  const keys = Math.max(FEWEST_KEYS, high - low + 5);
  const yOf = (key: number): number => (((high + low + keys) / 2 - key - 0.5) * height) / keys;
  pen.fillStyle = FAINT;
  for (let c = 0; c < 128; c += 12) pen.fillRect(0, yOf(c - 1), width, 1);
  for (const bar of selecting?.bars ?? []) if (bar > fromMs && bar < toMs) pen.fillRect(view.xOf(bar), 0, 1, height);
  for (const { part, key, startMs, durationMs } of notes) {
    if (startMs > toMs) break;
    if (startMs + durationMs < fromMs) continue;
    const [x, isDrum] = [view.xOf(startMs), parts[part].role === 'drums'];
    const isSounding = startMs <= nowMs && nowMs < startMs + durationMs;
    pen.globalAlpha = isSilenced(edits, part) ? 0.15 : isSounding ? 1 : 0.72;
    pen.fillStyle = partColor(parts, part);
    pen.fillRect(
      x,
      yOf(key),
      isDrum ? 4 : Math.max(2, view.xOf(startMs + durationMs) - x - 1),
      Math.max(2, height / keys - 0.5),
    );
  }
}

function peaksOf(buffer: AudioBuffer, durationMs: number): number[] {
  const samples = buffer.getChannelData(0);
  const sampleAt = (point: number): number =>
    Math.round((point * durationMs * buffer.sampleRate) / WAVEFORM_POINTS / 1000);
  return Array.from({ length: WAVEFORM_POINTS }, (_, point) =>
    peakOf(samples.subarray(sampleAt(point), sampleAt(point + 1))),
  );
}

function drawWaveform(view: View, peaks: number[]): void {
  const { pen, width, height, nowMs } = view;
  const loudest = Math.max(0.01, ...peaks);
  const pointAt = (x: number): number => Math.floor((x * peaks.length) / width);
  for (let x = 0; x < width; x += 3) {
    const half = Math.max(0.5, (0.45 * height * Math.max(0, ...peaks.slice(pointAt(x), pointAt(x + 3)))) / loudest);
    pen.fillStyle = x < view.xOf(nowMs) ? ACCENT : STRONG;
    pen.fillRect(x, height / 2 - half, 2, 2 * half);
  }
}

function drawPolyphony(
  view: View,
  { polyphonyOverTime: steps = [], polyphony }: Inspection,
  limit: StageProps['limit'],
): void {
  const { pen, width, height } = view;
  const yOf = (notes: number): number => height - (notes * (height - 20)) / Math.max(1, polyphony, limit?.notes ?? 0);
  steps.forEach(({ ms, notes }, index) => {
    const x = Math.floor(view.xOf(ms));
    pen.fillStyle = limit && notes > limit.notes ? ALARM : '#4f79b8';
    pen.fillRect(x, yOf(notes), Math.max(1, Math.floor(view.xOf(steps[index + 1]?.ms ?? ms)) - x), height);
  });
  pen.fillStyle = ALARM;
  for (let x = 0; limit && x < width; x += 8) pen.fillRect(x, yOf(limit.notes), 4, 1);
}

/** The song over time, and the handset's screen if it has graphics. */
export function Stage(props: StageProps): ReactNode {
  const { file, inspection, durationMs, audio, player, edits, selecting, limit } = props;
  const [dragged, setDragged] = useState<Section>();
  const peaks = useMemo(() => (audio ? peaksOf(audio, durationMs) : []), [audio, durationMs]);
  const range = useMemo(
    () =>
      (inspection.notes ?? []).reduce(([low, high], { key }) => [Math.min(low, key), Math.max(high, key)], [127, 0]),
    [inspection],
  );
  const polyphony = `Polyphony peaks at ${inspection.polyphony}${limit ? `; ${limit.name} allows ${limit.notes}` : ''}`;
  const onDrag =
    selecting &&
    ((fromMs: number, toMs: number, hasEnded: boolean): void => {
      const section = selecting.between(fromMs, toMs);
      setDragged(hasEnded ? undefined : section);
      if (hasEnded) selecting.onSection(section);
    });
  const lane = { player, durationMs, section: dragged ?? edits.section, onDrag };
  return (
    <div className="stage">
      <div className="lanes" onPointerCancel={() => setDragged(undefined)}>
        {inspection.noteCount > 0 && (
          <Lane
            {...lane}
            name="roll"
            label="Piano roll"
            windowMs={ROLL_WINDOW_MS}
            draw={(view) => drawRoll(view, inspection, range, props)}
          />
        )}
        <Lane {...lane} name="waveform" label="Waveform" draw={(view) => drawWaveform(view, peaks)} />
        {inspection.noteCount > 0 && (
          <Lane
            {...lane}
            section={undefined}
            name="polyphony"
            label={polyphony}
            draw={(view) => {
              drawPolyphony(view, inspection, limit);
              caption(view, polyphony);
            }}
          />
        )}
      </div>
      {inspection.graphicCount > 0 && (
        <Suspense>
          <Screen key={identityOf(file)} file={file} player={player} />
        </Suspense>
      )}
    </div>
  );
}
