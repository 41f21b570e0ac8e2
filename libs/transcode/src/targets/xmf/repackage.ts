import { parseFile, type ParsedFile, type SmfDocument } from '#formats';
import type { Target, TargetContext } from '../../target.js';
import { standaloneSmf } from '../midi/inner-smf.js';

const CHANNELS = 16;
/** These leave a file valid, but spoil it on Android, and writing it anew mends them. */
const WORTH_MENDING: readonly string[] = [
  'xmf-bank-offset',
  'mxmf-wave-attenuation',
  'mxmf-wave-gain',
  'mxmf-drum-flag',
  'mxmf-headroom',
  'mxmf-key-range',
  'mxmf-polyphony',
  'mxmf-wave-loop-points',
];

/** Whether a file has nothing that other players might stumble over. */
function isClean(file: ParsedFile, validate: Target['validate']): boolean {
  return (
    file.diagnostics.every(({ severity }) => severity === 'info') &&
    validate(file).every(({ code, severity }) => severity !== 'error' && !WORTH_MENDING.includes(code))
  );
}

/** The source as it is where it follows the target's rules, or else its SMF in a new container where that does. */
export function repackagerOf(
  validate: Target['validate'],
  pack: (smf: SmfDocument, source: ParsedFile, context: TargetContext) => Uint8Array,
): Target['repackage'] {
  return (source, context) => {
    if (!context.economy.compress && isClean(source, validate)) return source.bytes;
    const onOnePort = source.song.parts.every(({ channel }) => channel < CHANNELS);
    const smf = onOnePort ? standaloneSmf(source, context.losses) : undefined;
    const bytes = smf && pack(smf, source, context);
    return bytes && isClean(parseFile(bytes, { limits: { maxFileBytes: Infinity } }), validate) ? bytes : undefined;
  };
}
