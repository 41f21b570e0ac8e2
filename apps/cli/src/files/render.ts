import { extname } from 'node:path';
import type { ParsedFile } from '#formats';
import { AUDIO_FORMATS, type AudioTags, checkRenderOptions, type RenderOptions, streamAudio } from '#render';
import { commandBank } from './bank.js';
import { type InputFlags, openFile } from './input.js';
import { type Job, type OutputFlags, writeResult } from './output.js';
import type { PictureFlags } from './pictures.js';
import type { Outcome } from './report.js';
import { describeDiagnostic, formatDuration } from './terminal.js';

export interface RenderFlags
  extends InputFlags, OutputFlags, PictureFlags, AudioTags, Omit<RenderOptions, 'bank' | 'tags'> {
  bank?: string;
  fm?: boolean;
  peaks?: boolean;
}

function optionsOf({ bank: _path, title, artist, composer, copyright, ...flags }: RenderFlags): RenderOptions {
  const extension = extname(flags.output ?? '')
    .slice(1)
    .toLowerCase()
    .replace(/^og[ga]$/, 'opus');
  const format = flags.format ?? AUDIO_FORMATS.find((name) => name === extension) ?? 'wav';
  const tags = Object.entries({ title, artist, composer, copyright }).filter(([, text]) => text !== undefined);
  return { ...flags, format, tags: Object.fromEntries(tags) };
}

function pictureExtension({ frame, thumbnail, lyrics }: PictureFlags): string | undefined {
  return frame !== undefined || thumbnail ? 'png' : lyrics;
}

/** Checks the flags, and gives the extension of the results. */
export function prepareRender(flags: RenderFlags): string {
  const options = optionsOf(flags);
  checkRenderOptions(options);
  return pictureExtension(flags) ?? options.format ?? 'wav';
}

async function renderSound(job: Job, { song, diagnostics }: ParsedFile, flags: RenderFlags): Promise<Outcome> {
  const { file, output } = job;
  const audio = await streamAudio(song, { ...optionsOf(flags), bank: flags.fm ? 'fm' : await commandBank(flags.bank) });
  const { waveform, ...summary } = await writeResult(job, (write) => audio.writeTo(write));
  const peaks = flags.peaks ? `${output.slice(0, output.length - extname(output).length)}.peaks.json` : undefined;
  if (peaks) await writeResult({ ...job, output: peaks }, (write) => write(Buffer.from(JSON.stringify(waveform))));
  const { durationMs, peak, substituted } = summary;
  const borrowed = [...new Set(substituted.map(({ part }) => part))];
  return {
    json: { file, ok: true, output, ...summary, peaks, diagnostics },
    lines: [
      `${file} -> ${output}: ${formatDuration(durationMs)}, peak ${peak.toFixed(2)}`,
      ...diagnostics.filter(({ severity }) => severity === 'error').flatMap(describeDiagnostic),
      ...(borrowed.length > 0
        ? [`  the bank stood in for the handset's own sounds in part ${borrowed.join(', ')}`]
        : []),
    ],
  };
}

export async function renderFile(job: Job, flags: RenderFlags): Promise<Outcome> {
  const parsed = await openFile(job.file, flags);
  if (!pictureExtension(flags)) return renderSound(job, parsed, flags);
  return (await import('./pictures.js')).renderPicture(job, parsed.song, flags);
}
