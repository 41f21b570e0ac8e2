import type { CodeTable, LossLog } from '#formats';

export const BAKING_LOSSES = {
  'voices-sampled': 'FM and wavetable voices were recorded as DLS instruments, with one envelope and a steady loop.',
  'bank-sampled': "The sound bank's General MIDI instruments were recorded into the result, each at one velocity.",
  'bank-not-embedded': "The size left no room for the sound bank's instruments, so the player's own play.",
  'built-in-sounds': "Sounds built into the handset's chip play as the General MIDI sounds of the player.",
  'bank-overflow': 'The least played instruments became General MIDI, to stay within the limits of a bank.',
  'keys-out-of-range': "Notes that Android's General MIDI instruments do not reach play recorded FM voices.",
  'level-lowered': "Every channel's volume was lowered, so that Android's synthesizer does not clip.",
  'waves-reduced': 'Waves were stored at a lower rate, or in mono, to stay within the limits of a bank.',
  'clips-split': 'An audio clip too long for one DLS wave plays as several notes, one after another.',
} as const satisfies CodeTable;

export type BakingLosses = LossLog<keyof typeof BAKING_LOSSES>;
