import type { Metadata, SoundBank } from '#formats';
import type { TargetName } from '#media';
import { checkRenderOptions, type EditOptions, editsAmong } from '#render';
import { checkEmbedding, convert } from '#transcode';
import { artworkOption, type InputFlags, openFile } from './input.js';
import { type Job, writeResult } from './output.js';
import type { Outcome } from './report.js';
import { describeDiagnostic, plural } from './terminal.js';

export interface ConvertFlags
  extends InputFlags, EditOptions, Pick<Metadata, 'title' | 'artist' | 'composer' | 'copyright'> {
  to: TargetName;
  bank?: string;
  maxBytes?: number;
  polyphony?: number;
  embedBank?: boolean;
  fidelity?: boolean;
}

export function checkFlags(flags: ConvertFlags): void {
  checkEmbedding(flags.to, flags);
  checkRenderOptions(editsAmong(flags));
}

export async function convertFile(job: Job, flags: ConvertFlags): Promise<Outcome> {
  const { file, output } = job;
  const { to, maxBytes, polyphony, embedBank, fidelity, title, artist, composer, copyright } = flags;
  const metadata = { title, artist, composer, copyright };
  const bank = async (): Promise<SoundBank> => (await import('./bank.js')).commandBank(flags.bank);
  const result = await convert(await openFile(job, flags), to, {
    ...editsAmong(flags),
    maxBytes,
    polyphony,
    embedBank,
    fidelity,
    metadata,
    artwork: await artworkOption(flags),
    bank,
  });
  await writeResult(job, (write) => write(result.bytes));
  const score = result.fidelity === undefined ? '' : `, fidelity ${result.fidelity.toFixed(3)}`;
  return {
    json: { file, ok: true, output, ...result, bytes: result.bytes.length },
    lines: [
      `${file} -> ${output}: ${to}, ${plural(result.bytes.length, 'byte')}${score}`,
      ...result.diagnostics.filter(({ severity }) => severity !== 'info').flatMap(describeDiagnostic),
      ...result.losses.map(({ code, count, message }) => `  loss ${code} (${count}): ${message}`),
    ],
  };
}
