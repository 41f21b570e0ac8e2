import type { Diagnostic, OrLater, ParsedFile, Song, SoundBank } from '#formats';
import type { FindingCode, Losses } from './codes.js';

/** A broken or doubtful rule of a profile. `code` names the rule; only severity `error` fails the profile. */
export interface Finding extends Diagnostic<OrLater<FindingCode>> {
  /** The rule in words, with its clause where it has one. */
  rule: string;
  /** Where, for a person: `track 2, channel 10, 3.250 s`. */
  place: string;
  remedy: string;
}

/** How hard a target should try to be small. */
export interface Economy {
  /** Use the target's lossless savings: Huffman, zlib, running status. */
  compress: boolean;
  /** 0 keeps full quality; each step up to `MAX_SAMPLE_ECONOMY` takes fewer or lower-rate samples. */
  samples: number;
}

export const MAX_SAMPLE_ECONOMY = 4;

export interface TargetContext {
  readonly losses: Losses;
  readonly economy: Economy;
  /** The caller's own limit on notes at once, below the profile's. */
  readonly polyphony?: number;
  /** For a recording, which reaches a size in its own way. */
  readonly maxBytes?: number;
  /** The caller chose the length, so a recording is not cut to its usual one. */
  readonly keepsLength?: boolean;
  /** General MIDI instruments are to be recorded from the bank into the result. */
  readonly embedsBank?: boolean;
  /** The General MIDI bank, loaded on first use. */
  bank(): Promise<SoundBank | undefined>;
}

/** One thing that a song can be converted to. */
export interface Target {
  /**
   * The result made from the source's own document, where that keeps more than a trip through `Song` would:
   * an SMF taken out of an XMF, say. A source that already has the target's format never gets here.
   */
  repackage?(source: ParsedFile, context: TargetContext): Uint8Array | undefined;
  /** Fits the song and writes it. Throws `TranscodeError` when nothing worth playing would be left. */
  write(song: Song, context: TargetContext): Uint8Array | Promise<Uint8Array>;
  /** Checks any file against the target's rules, the right format first among them. */
  validate(file: ParsedFile): Finding[];
}
