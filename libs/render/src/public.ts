// What `carillon/render` promises its users. Sibling projects import index.ts instead.

// A song as a finished audio file, or as samples.
export { checkRenderOptions, RENDER_ERRORS, RenderError, AUDIO_FORMATS, AUDIO_MEDIA_TYPES } from './index.js';
export { DEFAULT_MAX_DURATION, EXCERPT_DURATION, renderPcm, streamAudio, renderAudio } from './index.js';
export type { RenderErrorCode, AudioFormat, PlaybackOptions, AudioTags, RenderOptions, Substitution } from './index.js';
export type { Waveform, AudioInfo, RenderSummary, RenderResult, AudioStream, Pcm } from './index.js';

// Edits, for a conversion or a rendering.
export { editSong, foundChorusMs } from './index.js';
export type { EditOptions } from './index.js';

// The synthesizer underneath, and waves.
export { Synthesizer, WAVE_ERRORS, decodeWave } from './index.js';
export type { StereoBlock, SynthesizerOptions, CachedBank, PcmWave, WaveCache } from './index.js';

export * from './deprecated.js';
