import type { CodeTable, ReadContext } from '../core/index.js';

export const GRAPHICS_DIAGNOSTICS = {
  'graphics-malformed': 'A part of the graphics track cannot be decoded. It is kept, but not shown.',
  'graphics-missing-picture': 'A display event names a picture that the file does not hold, and shows nothing.',
  'graphics-unusable-picture': 'A picture is neither PNG, JPEG nor a SMAF bitmap, or is too large to show.',
} as const satisfies CodeTable;

export const GRAPHICS_LOSSES = {
  'graphics-approximated':
    'A time, a text or a picture does not fit the graphics track, and was shortened or left out.',
} as const satisfies CodeTable;

export type GraphicsContext = ReadContext<keyof typeof GRAPHICS_DIAGNOSTICS>;
