export * from './codes.js';
export type { Sf2Document } from './document.js';
export { sf2Format } from './format.js';
export { isSoundBank, readSoundBank } from './read-bank.js';
