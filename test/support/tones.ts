import midiFile from 'midi-file';
import type { Client } from './stack.js';

export const NOTE_MS = 500;
export const FLUTE = 73;

/** A format 0 SMF of one melody, by a writer that is not ours. A tick is a millisecond. */
export function melodyFile(keys: number[], { title = '', noteMs = NOTE_MS, lyrics = [] as string[] } = {}) {
  const notes = keys.flatMap((noteNumber, index) => [
    ...(lyrics[index] ? [{ deltaTime: 0, type: 'lyrics', text: lyrics[index] }] : []),
    { deltaTime: 0, type: 'noteOn', channel: 0, noteNumber, velocity: 100 },
    { deltaTime: noteMs, type: 'noteOff', channel: 0, noteNumber, velocity: 0 },
  ]);
  const track = [
    ...(title ? [{ deltaTime: 0, type: 'trackName', text: title }] : []),
    { deltaTime: 0, type: 'programChange', channel: 0, programNumber: FLUTE },
    ...notes,
    { deltaTime: 0, type: 'endOfTrack' },
  ];
  return Buffer.from(midiFile.writeMidi({ header: { format: 0, numTracks: 1, ticksPerBeat: 500 }, tracks: [track] }));
}

export interface Extras {
  name?: string;
  metadata?: object;
  sideFiles?: Record<string, Uint8Array>;
}

export function formOf(file: Uint8Array, { name = 'tone.bin', metadata, sideFiles = {} }: Extras = {}) {
  const form = new FormData();
  form.set('file', new Blob([file]), name);
  if (metadata) form.set('metadata', JSON.stringify(metadata));
  for (const [sideName, bytes] of Object.entries(sideFiles)) form.append('sideFiles', new Blob([bytes]), sideName);
  return form;
}

/** Uploads a tone, and gives it once it is ready or rejected. */
export async function addTone(client: Client, file: Uint8Array, extras?: Extras, query = '') {
  const { id } = await client.json(`/v1/tones${query}`, { body: formOf(file, extras) });
  return client.settled(`/v1/tones/${id}`);
}
