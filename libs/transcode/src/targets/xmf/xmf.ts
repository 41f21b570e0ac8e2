import { createXmf, isFormat, type ParsedFile, readAs, type Song, xmfFormat, xmfResources } from '#formats';
import type { Finding, Target, TargetContext } from '../../target.js';
import { Findings, passes } from './findings.js';
import { baked, onOnePort, plainSmfOf, type Sequence, sequenceOf } from './sequence.js';
import { checkResourceFormats, checkXmfType } from './xmf-rules.js';

function pack(type: 0 | 1, sequence: Sequence, { metadata }: Song, { economy }: TargetContext): Uint8Array {
  return xmfFormat.write(
    createXmf({ type, ...sequence, metadata: { ...metadata, extra: undefined }, compress: economy.compress }),
  );
}

/** XMF with all that it can hold. An SMF goes in as it is, so that it comes out the same. */
export const xmfTarget: Target = {
  name: 'xmf',
  repackage(source, context) {
    const smf = plainSmfOf(source);
    return smf && pack(smf.header.format === 0 ? 0 : 1, { smf }, source.song, context);
  },
  async write(song, context) {
    return pack(1, sequenceOf(await baked(song, context), { format: 1, patchPrefix: true }, context), song, context);
  },
  validate(file) {
    const findings = new Findings('xmf');
    if (!isFormat(file, xmfFormat)) return findings.wrongFormat(file, 'XMF');
    checkResourceFormats(xmfResources(file.document), findings);
    return findings.list;
  },
};

/** XMF Type 0 or Type 1 of RP-031, whose players have one General MIDI port. */
export function xmfTypeTarget(type: 0 | 1): Target {
  const name = `xmf${type}` as const;
  const validate = (file: ParsedFile): Finding[] => {
    const findings = new Findings(name);
    if (!isFormat(file, xmfFormat)) return findings.wrongFormat(file, 'XMF');
    checkXmfType(file, type, findings);
    return findings.list;
  };
  return {
    name,
    validate,
    repackage(source, context) {
      if (!context.economy.compress && !source.repaired && validate(source).length === 0) return source.bytes;
      const smf = source.song.parts.every(({ channel }) => channel < 16) ? plainSmfOf(source) : undefined;
      const bytes = smf?.preamble.length === 0 ? pack(type, { smf }, source.song, context) : undefined;
      const packed = bytes && readAs(xmfFormat, bytes);
      return packed && packed.diagnostics.length === 0 && passes(validate(packed)) ? bytes : undefined;
    },
    async write(source, context) {
      const { song, coding } = await baked(source, context);
      const options = { format: type, patchPrefix: true, singlePort: true };
      return pack(type, sequenceOf({ song: onOnePort(song, context), coding }, options, context), source, context);
    },
  };
}
