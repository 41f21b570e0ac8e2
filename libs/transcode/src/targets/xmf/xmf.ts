import { createXmf, type Song, xmfFormat, xmfResources } from '#formats';
import { asPlayed } from '../../fitting/index.js';
import type { Target, TargetContext } from '../../target.js';
import { standaloneSmf } from '../midi/inner-smf.js';
import { validatorOf } from './findings.js';
import { repackagerOf } from './repackage.js';
import { baked, containerMetadata, onOnePort, type Sequence, sequenceOf } from './sequence.js';
import { checkResourceFormats, checkXmfType } from './xmf-rules.js';

function pack(type: 0 | 1, sequence: Sequence, song: Song, { economy }: TargetContext): Uint8Array {
  return xmfFormat.write(
    createXmf({ type, ...sequence, metadata: containerMetadata(song), compress: economy.compress }),
  );
}

/** XMF with all that it can hold. An SMF goes in as it is, so that it comes out the same. */
export const xmfTarget: Target = {
  repackage(source, context) {
    const smf = standaloneSmf(source, context.losses);
    return smf && pack(smf.header.format === 0 ? 0 : 1, { smf }, source.song, context);
  },
  async write(song, context) {
    return pack(
      1,
      sequenceOf(await baked(asPlayed(song, context.losses), context), { format: 1, patchPrefix: true }, context),
      song,
      context,
    );
  },
  validate: validatorOf(xmfFormat, ({ document }, findings) => checkResourceFormats(xmfResources(document), findings)),
};

/** XMF Type 0 or Type 1 of RP-031, whose players have one General MIDI port. */
export function xmfTypeTarget(type: 0 | 1): Target {
  const validate = validatorOf(xmfFormat, (file, findings) => checkXmfType(file, type, findings));
  return {
    validate,
    repackage: repackagerOf(validate, (smf, { song }, context) => pack(type, { smf }, song, context)),
    async write(song, context) {
      const fitted = onOnePort(await baked(asPlayed(song, context.losses), context), context);
      return pack(
        type,
        sequenceOf(fitted, { format: type, patchPrefix: true, singlePort: true }, context),
        song,
        context,
      );
    },
  };
}
