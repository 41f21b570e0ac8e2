// The graphics track of SMAF, chapter 6. Times count in the track's time base.

/** A Coordval (6.3.2). `padded` marks a small value that was written in two bytes. */
export interface Coordval {
  value: number;
  padded?: true;
}

export interface Coordinates {
  /** `1111xxyy`, where given. */
  format?: number;
  x: Coordval;
  y: Coordval;
}

export interface Parameter {
  id: number;
  value: number;
}

/** Display parameter ids (6.2.1). */
export const PARAMETER_IDS = {
  fontType: 0x01,
  fontSize: 0x02,
  direction: 0x03,
  attribute: 0x04,
  fontColor0: 0x10,
  fontColor1: 0x11,
  edgeColor0: 0x12,
  edgeColor1: 0x13,
  backColor0: 0x14,
  backColor1: 0x15,
  coordinates: 0x20,
  backDropColor: 0x30,
  transparentColor: 0x31,
  transparentEnable: 0x32,
} as const;

export type ParameterName = keyof typeof PARAMETER_IDS;

export type SubBlockFields =
  | { type: 'text'; text: Uint8Array }
  | { type: 'bitmap' | 'image'; number: number }
  | { type: 'rectangle'; width: number; height: number; color: number }
  | { type: 'textBlock'; blockWidth: Coordval; lineSpace: number; backColor: number; text: Uint8Array }
  | { type: 'imageTile' | 'bitmapTile'; number: number; width: number; height: number; phase: Coordinates }
  | { type: 'parameterOverride'; parameters: Parameter[] }
  | { type: 'wipeTiming'; time: number }
  | { type: 'wipeSeq'; entries: number; times: number[] }
  | {
      type: 'bannerInfo';
      bannerType: number;
      backColor: number;
      windowSpan: number;
      effectiveSpan: number;
      initialPosition: Coordval;
      travel: number;
      time: number;
    }
  | { type: 'travelSeq'; step: number; entries: number; legs: { to: Coordinates; time: number }[] }
  | { type: 'blinkSeq' | 'colorBlinkSeq'; onTime: number; offTime: number; refrain: number }
  | { type: 'fillInOutSeq'; shutterType: number; inTime: number; keepTime: number; outTime: number }
  | { type: 'unknown'; code: number };

/** `surplus` holds whatever follows the fields within the stated size. */
export type SubBlock = SubBlockFields & { surplus?: Uint8Array };

export type EventFields =
  | { type: 'nop' | 'resetOrigin' }
  | { type: 'backDropColor'; color: number }
  | { type: 'offsetOrigin'; at: Coordinates; width: number; height: number }
  | { type: 'user'; id: number }
  | { type: 'display'; code: number; lifeTime: number; at: Coordinates; blocks: SubBlock[] }
  | { type: 'unknown'; code: number };

/** An event of a SMAF graphics track, as stored. */
export type GraphicsEvent = EventFields & { duration: number; offset?: number; surplus?: Uint8Array };

/** A picture of 6.5.2, with its data as stored. */
export interface StoredBitmap {
  compression: number;
  width: number;
  height: number;
  data: Uint8Array;
}

export type ChunkFields =
  | { type: 'container'; chunks: GraphicsChunk[] }
  | { type: 'parameters'; records: { eventType: number; parameters: Parameter[] }[] }
  /** `lastDuration` is the wait between the last event and the end of the sequence. */
  | { type: 'sequence'; events: GraphicsEvent[]; lastDuration?: number }
  | { type: 'font'; glyphs: { code: Uint8Array; bitmap: StoredBitmap }[] }
  | { type: 'bitmap'; bitmap: StoredBitmap }
  | { type: 'image' | 'palette' | 'link' | 'unknown'; bytes: Uint8Array };

/** The last characters of `id` hold the number of a sequence or picture, or the type and size of a font. */
export type GraphicsChunk = ChunkFields & { id: string; offset?: number; size?: number; surplus?: Uint8Array };

/** The body of a `GTR*` chunk. */
export interface GraphicsTrack {
  /** Absent where the body is too short to hold one. */
  header?: {
    formatType: number;
    playerType: number;
    textEncodeType: number;
    colorType: number;
    timeBase: number;
    options: Uint8Array;
  };
  chunks: GraphicsChunk[];
  surplus?: Uint8Array;
}

/** Milliseconds in each time base (6.1). */
// prettier-ignore
export const TIME_BASES: ReadonlyMap<number, number> = new Map([
  [0x00, 1], [0x01, 2], [0x02, 4], [0x03, 5], [0x10, 10], [0x11, 20], [0x12, 40], [0x13, 50], [0x14, 60], [0x15, 70],
  [0x16, 80], [0x17, 90], [0x18, 100],
]);

// prettier-ignore
export const TEXT_ENCODINGS: ReadonlyMap<number, string> = new Map([
  [0x00, 'shift_jis'], [0x01, 'iso-8859-1'], [0x02, 'euc-kr'], [0x03, 'hz-gb-2312'], [0x04, 'big5'], [0x05, 'koi8-r'],
  [0x06, 'tcvn'], [0x20, 'utf-16be'], [0x21, 'utf-32be'], [0x22, 'utf-7'], [0x23, 'utf-8'], [0x24, 'utf-16be'],
  [0x25, 'utf-32be'],
]);

/** The axis modes in the order of their codes in a coordinate format. */
export const PLACEMENT_MODES = ['near', 'far', 'layout'] as const;

/** Every chunk below `chunks`, containers aside. */
export function leafChunks(chunks: readonly GraphicsChunk[]): GraphicsChunk[] {
  return chunks.flatMap((chunk) => (chunk.type === 'container' ? leafChunks(chunk.chunks) : [chunk]));
}
