import { createXmf, type Song, trimToPlayed, type WaveCoding, xmfFormat, xmfSequence } from '#formats';
import { TranscodeError } from '../../errors.js';
import type { Target } from '../../target.js';
import { hasAudibleNotes } from '../midi/general-midi.js';
import { fitSpMidi, spMidiFindings } from '../midi/index.js';
import { ANDROID, withUnflaggedKits } from './android-bank-rules.js';
import { withVoicesOutOfRange } from './android-keys.js';
import { ANDROID_VOICES } from './android-voices.js';
import { withinBankLimits } from './bank-limits.js';
import { describeContent } from './content-description.js';
import { validatorOf } from './findings.js';
import { excessDecibels, lowered } from './headroom.js';
import { checkMobileXmf } from './mxmf-rules.js';
import { repackagerOf } from './repackage.js';
import { baked, containerMetadata, type Sequence, sequenceOf } from './sequence.js';

/** It is never packed, whatever the economy: Android could not play it. */
function pack(sequence: Sequence, song: Song, coding: WaveCoding): Uint8Array {
  const contentDescription = describeContent(song, coding);
  return xmfFormat.write(createXmf({ type: 2, ...sequence, metadata: containerMetadata(song), contentDescription }));
}

const validate = validatorOf(xmfFormat, (file, findings) => {
  checkMobileXmf(file, findings);
  return spMidiFindings(xmfSequence(file.document).smf, file.song);
});

/** Mobile XMF, as Android needs it: SP-MIDI with a Mobile DLS bank. */
export const mxmfTarget: Target = {
  validate,
  repackage: repackagerOf(validate, (smf, { song }) => pack({ smf }, song, 'pcm16')),
  async write(source, context) {
    const played = trimToPlayed(source, context.losses);
    const voiced = context.embedsBank ? played : withVoicesOutOfRange(played, context.losses);
    const { song: sampled, coding } = await baked(voiced, context, ANDROID);
    const polyphony = Math.min(context.polyphony ?? Infinity, ANDROID_VOICES);
    const fitted = fitSpMidi(withinBankLimits(sampled, context.losses), { ...context, polyphony });
    if (!hasAudibleNotes(fitted))
      throw new TranscodeError('nothing-to-convert', 'The song has nothing for a handset to play');
    const excess = excessDecibels(fitted);
    context.losses.add('level-lowered', 'Decibels were taken off the level, so that Android does not clip', excess);
    const song = excess > 0 ? lowered(fitted, excess) : fitted;
    return pack(sequenceOf({ song, coding }, { format: 0 }, context, withUnflaggedKits), song, coding);
  },
};
