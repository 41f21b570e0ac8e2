import { extname } from 'node:path';
import type { ParsedFile } from '#formats';
import { AUDIO_FORMAT_INFO, AUDIO_FORMATS, type AudioFormat, audioFormatWithExtension } from '#media';
import { type AudioTags, checkRenderOptions, RenderError, type RenderOptions, streamAudio } from '#render';
import { commandBank } from './bank.js';
import { artworkOption, type InputFlags, openFile } from './input.js';
import { type Job, type OutputFlags, peaksPathOf, writeResult } from './output.js';
import type { PictureFlags } from './pictures.js';
import type { Outcome } from './report.js';
import { describeDiagnostic, formatDuration } from './terminal.js';

export interface RenderFlags
  extends InputFlags, OutputFlags, PictureFlags, AudioTags, Omit<RenderOptions, 'bank' | 'tags' | 'artwork'> {
  bank?: string;
  fm?: boolean;
  peaks?: boolean;
}

function formatOf({ format, output = '' }: RenderFlags): AudioFormat {
  const extension = extname(output).slice(1);
  const chosen = format ?? (extension ? audioFormatWithExtension(extension) : 'wav');
  if (chosen) return chosen;
  const message = `.${extension} is no audio format's extension; give --format, one of ${AUDIO_FORMATS.join(', ')}`;
  throw new RenderError('invalid-option', message, 'format');
}

function optionsOf({
  bank: _path,
  artwork: _cover,
  title,
  artist,
  composer,
  copyright,
  ...flags
}: RenderFlags): RenderOptions {
  const tags = Object.entries({ title, artist, composer, copyright }).filter(([, text]) => text !== undefined);
  return { ...flags, format: pictureExtension(flags) ? undefined : formatOf(flags), tags: Object.fromEntries(tags) };
}

function pictureExtension({ frame, thumbnail, lyrics }: PictureFlags): string | undefined {
  return frame !== undefined || thumbnail ? 'png' : lyrics;
}

/** Checks the flags, and gives the extension of the results. */
export function prepareRender(flags: RenderFlags): string {
  checkRenderOptions(optionsOf(flags));
  return pictureExtension(flags) ?? AUDIO_FORMAT_INFO[formatOf(flags)].extensions[0];
}

async function renderSound(job: Job, { song, diagnostics }: ParsedFile, flags: RenderFlags): Promise<Outcome> {
  const { file, output } = job;
  const audio = await streamAudio(song, {
    ffmpeg: true,
    ...optionsOf(flags),
    artwork: await artworkOption(flags),
    bank: flags.fm ? 'fm' : await commandBank(flags.bank),
  });
  const { waveform, ...summary } = await writeResult(job, async (write) => {
    for await (const piece of audio) write(piece);
    return audio.summary();
  });
  const peaks = flags.peaks ? peaksPathOf(output) : undefined;
  if (peaks) await writeResult({ ...job, output: peaks }, (write) => write(Buffer.from(JSON.stringify(waveform))));
  const { durationMs, peak, substituted, silenceDroppedMs } = summary;
  const borrowed = [...new Set(substituted.map(({ part }) => part))];
  return {
    json: { file, ok: true, output, ...summary, peaks, diagnostics },
    lines: [
      `${file} -> ${output}: ${formatDuration(durationMs)}, peak ${peak.toFixed(2)}`,
      ...diagnostics.filter(({ severity }) => severity === 'error').flatMap(describeDiagnostic),
      ...(silenceDroppedMs ? [`  ${formatDuration(silenceDroppedMs)} of silence at the end were left out`] : []),
      ...(borrowed.length > 0
        ? [`  the bank stood in for the handset's own sounds in part ${borrowed.join(', ')}`]
        : []),
    ],
  };
}

export async function renderFile(job: Job, flags: RenderFlags): Promise<Outcome> {
  const parsed = await openFile(job, flags);
  if (!pictureExtension(flags)) return renderSound(job, parsed, flags);
  return (await import('./pictures.js')).renderPicture(job, parsed.song, flags);
}
