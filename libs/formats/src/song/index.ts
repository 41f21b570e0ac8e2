export * from './annotations.js';
export * from './channel-state.js';
export * from './chip-voice.js';
export * from './codes.js';
export * from './collections.js';
export {
  CENTRE_14_BIT,
  Controller as MidiController,
  DRUM_CHANNEL,
  DrumSetting,
  entersData,
  parameterSelection,
  Rpn,
  selectsParameter,
} from './controllers.js';
export * from './events.js';
export * from './graphics.js';
export * from './instrument.js';
export * from './karaoke.js';
export * from './levels.js';
export * from './lyric-lines.js';
export * from './messages.js';
export * from './metadata.js';
export * from './notes.js';
export * from './played-notes.js';
export * from './sampled-voice.js';
export * from './song.js';
export * from './timing.js';
export * from './transforms/bars.js';
export * from './transforms/bends.js';
export * from './transforms/clips.js';
export * from './transforms/fade.js';
export * from './transforms/glides.js';
export * from './transforms/levels.js';
export * from './transforms/loops.js';
export * from './transforms/parts.js';
export * from './transforms/settings.js';
export * from './transforms/silence.js';
export * from './transforms/speed.js';
export * from './transforms/splice.js';
export * from './transforms/sustain.js';
export * from './transforms/timeline.js';
export * from './transforms/transpose.js';
export * from './wave.js';
