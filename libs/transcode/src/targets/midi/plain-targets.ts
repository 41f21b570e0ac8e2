import {
  LossLog,
  type ParsedFile,
  readAs,
  rearrangeSmf,
  smfFormat,
  smfTracks,
  type SmfWriteOptions,
  songToSmf,
  writeSmf,
} from '#formats';
import type { Losses } from '../../codes.js';
import { withoutUnplayedSound } from '../../fitting/index.js';
import type { Finding, Target, TargetContext } from '../../target.js';
import { asGeneralMidi, fitChannels, GM_CHANNELS } from './general-midi.js';
import { standaloneSmf } from './inner-smf.js';
import { checkFormat0, checkFormat1, smfValidator } from './smf-rules.js';
import { checkXf } from './xf-rules.js';

/** Runs a repackaging that may give up, and keeps its losses only if it does not. */
function attempt(context: TargetContext, make: (losses: Losses) => Uint8Array | undefined): Uint8Array | undefined {
  const losses = new LossLog();
  const bytes = make(losses);
  if (bytes) context.losses.addAll(losses);
  return bytes;
}

/** The source's own SMF, where `accepts` its findings. */
export function repackageIfValid(
  validate: Target['validate'],
  accepts: (findings: Finding[], file: ParsedFile, context: TargetContext) => boolean,
): Target['repackage'] {
  return (source, context) =>
    attempt(context, (losses) => {
      const document = standaloneSmf(source, losses);
      const file = document && readAs(smfFormat, writeSmf(document));
      const isSound = file?.diagnostics.every(({ severity }) => severity !== 'error');
      return file && isSound && accepts(validate(file), file, context) ? file.bytes : undefined;
    });
}

export function hasNoErrors(findings: readonly Finding[]): boolean {
  return findings.every(({ severity }) => severity !== 'error');
}

function repackageAs(format: 0 | 1): Target['repackage'] {
  return (source, context) =>
    attempt(context, (losses) => {
      const document = standaloneSmf(source, losses);
      if (!document) return undefined;
      const [{ header }, tracks] = [document, smfTracks(document).length];
      const isRegular =
        document.preamble.length === 0 && header.trackCount === tracks && source.diagnostics.length === 0;
      const fits = isRegular && header.format === format && (format === 1 || tracks === 1);
      const result = fits && !context.economy.compress ? document : rearrangeSmf(document, format, losses);
      return result && writeSmf(result);
    });
}

/** The chips play drums on any channel. Most MIDI players do not, so theirs are gathered on channel 10. */
function writerOf(options: SmfWriteOptions): Target['write'] {
  return async (source, context) => {
    const { losses, economy } = context;
    const general = await asGeneralMidi(withoutUnplayedSound(source, losses), context);
    const sharesDrums = source.device !== 'gm' || source.instruments.some(({ zones }) => zones.length > 0);
    const limits = options.format === 0 ? { total: 16 } : { total: Infinity };
    const song = sharesDrums
      ? fitChannels(general, options.format === 0 ? GM_CHANNELS : { ...limits, drums: 1 }, losses)
      : general.parts.length > limits.total
        ? fitChannels(general, GM_CHANNELS, losses)
        : general;
    // One track is smaller than many, and `smf` may be either.
    const format = options.format ?? (economy.compress && song.parts.length <= 16 ? 0 : 1);
    return writeSmf(songToSmf(song, { ...options, format }, losses));
  };
}

const validateXf = smfValidator(checkFormat0, checkXf);

export const smfTarget: Target = {
  repackage: (source, context) =>
    attempt(context, (losses) => {
      const document = standaloneSmf(source, losses);
      return document && writeSmf(document);
    }),
  write: writerOf({}),
  validate: smfValidator(),
};

export const smf0Target: Target = {
  repackage: repackageAs(0),
  write: writerOf({ format: 0 }),
  validate: smfValidator(checkFormat0),
};

export const smf1Target: Target = {
  repackage: repackageAs(1),
  write: writerOf({ format: 1 }),
  validate: smfValidator(checkFormat1),
};

export const xfTarget: Target = {
  repackage: repackageIfValid(validateXf, hasNoErrors),
  write: writerOf({ format: 0, xf: true }),
  validate: validateXf,
};
