import { Injectable } from '@nestjs/common';
import { isTargetName } from '#media';
import { Refusal } from '../refusal.js';
import { Renditions } from '../tones/renditions.js';
import type { ToneWithRenditions } from '../tones/tone-record.js';
import { envelopeBytes, forwardLocked, type Parcel } from './forward-lock.js';
import type { HandsetClues } from './handset-matcher.js';
import { Handsets } from './handsets.js';
import { type FileOffer, offersFor } from './negotiation.js';

/** An offer that could be made, and the limits that it had to be fitted to. */
export interface Choice extends FileOffer {
  polyphony?: number;
  maxBytes?: number;
  forwardLock?: boolean;
}

/** Refusals that no other target would escape. */
// prettier-ignore
const FINAL_CODES = new Set([
  'tone-rejected', 'copy-restricted', 'unknown-format', 'object-missing', 'service-unavailable',
  'job-pending', 'job-failed', 'job-interrupted',
]);

/** Gives each handset the best file that it can play. Whether it may have one is for the caller to ask. */
@Injectable()
export class Delivery {
  constructor(
    private readonly handsets: Handsets,
    private readonly renditions: Renditions,
  ) {}

  async best(tone: ToneWithRenditions, clues: HandsetClues): Promise<{ choice: Choice; file: Parcel }> {
    const handset = await this.handsets.match(tone.tenantId, clues);
    const [maxBytes, polyphony] = [handset?.maxBytes ?? undefined, handset?.polyphony ?? undefined];
    const lock = handset?.forwardLock ? { forwardLock: true } : {};
    const reasons: string[] = [];
    for (const offer of offersFor(handset, clues.accept, tone.format ?? '')) {
      try {
        // Limits are asked for only where they bite, so that most handsets share the rendition kept with the tone.
        const isTooRich = polyphony !== undefined && (tone.status !== 'ready' || tone.polyphony > polyphony);
        let choice: Choice = { ...offer, ...(isTooRich && { polyphony }), ...lock };
        let file = await this.file(tone, choice);
        if (maxBytes !== undefined && file.bytes > maxBytes) {
          choice = { ...choice, maxBytes: Math.max(1, maxBytes - envelopeBytes(file)) };
          file = await this.file(tone, choice);
        }
        if (file.bytes <= (maxBytes ?? Infinity)) return { choice, file };
        reasons.push(`${offer.target}: it has ${file.bytes} bytes, and the handset takes ${maxBytes}`);
      } catch (error) {
        if (!(error instanceof Refusal) || FINAL_CODES.has(error.code)) throw error;
        reasons.push(`${offer.target}: ${error.message}`);
      }
    }
    const why = reasons.join('; ') || 'the handset is not in the table, and its Accept header admits no type of tone';
    throw new Refusal('not-acceptable', `No file suits this handset: ${why}`);
  }

  async file(tone: ToneWithRenditions, choice: Choice): Promise<Parcel> {
    const { target, mediaType, polyphony, maxBytes, forwardLock } = choice;
    const file = isTargetName(target)
      ? await this.renditions.file(tone.tenantId, tone, target, { polyphony, maxBytes })
      : await this.renditions.preview(tone.tenantId, tone, target, { maxBytes });
    const typed = { ...file, mediaType: mediaType ?? file.mediaType };
    return forwardLock ? forwardLocked(typed) : typed;
  }
}
