// Internals that were released, and so stay. TypeScript heeds the tag on a name, and not on a whole statement.
export { /** @deprecated */ tagAt, /** @deprecated */ ByteReader, /** @deprecated */ vlqLength } from './index.js';
export { /** @deprecated */ ByteWriter, /** @deprecated */ enforceLimit } from './index.js';
export { /** @deprecated */ UnpackBudget, /** @deprecated */ findSideFile } from './index.js';
export { /** @deprecated */ DLS_MODULATORS, /** @deprecated */ DLS_DIAGNOSTICS } from './index.js';
export { /** @deprecated */ DLS_LOSSES, /** @deprecated */ DRUM_BANK_MSB } from './index.js';
export { /** @deprecated */ MELODIC_BANK_MSB, /** @deprecated */ outlineDls } from './index.js';
export { /** @deprecated */ IMELODY_DIAGNOSTICS, /** @deprecated */ IMELODY_FIELDS } from './index.js';
export { /** @deprecated */ IMELODY_LINE_BYTES, /** @deprecated */ SYX_DIAGNOSTICS } from './index.js';
export { /** @deprecated */ packSampleWords, /** @deprecated */ unpackSampleWords } from './index.js';
export { /** @deprecated */ MidiController, /** @deprecated */ MidiStatus } from './index.js';
export { /** @deprecated */ RIFF_DIAGNOSTICS, /** @deprecated */ RIFF_LOSSES } from './index.js';
export { /** @deprecated */ RMID_DIAGNOSTICS, /** @deprecated */ RTTTL_DIAGNOSTICS } from './index.js';
export { /** @deprecated */ RTTTL_NAME_LENGTH, /** @deprecated */ rtttlNameFor } from './index.js';
export { /** @deprecated */ graphicsEvents, /** @deprecated */ graphicsTree } from './index.js';
export { /** @deprecated */ graphicsTrackFor, /** @deprecated */ graphicsOf } from './index.js';
export { /** @deprecated */ readGraphicsTrack, /** @deprecated */ writeGraphicsTrack } from './index.js';
export { /** @deprecated */ SMAF_DIAGNOSTICS, /** @deprecated */ SMAF_LOSSES } from './index.js';
export { /** @deprecated */ smafSampleFormat, /** @deprecated */ SMAF_TIME_BASES } from './index.js';
export { /** @deprecated */ smafGroup } from './index.js';
export { /** @deprecated */ chipVoiceOf } from './index.js';
export { /** @deprecated */ smafWaveBytes, /** @deprecated */ smafPlayPlan } from './index.js';
export { /** @deprecated */ smafEventAddresses, /** @deprecated */ smafSetupMessages } from './index.js';
export { /** @deprecated */ smafTimeline, /** @deprecated */ VIBRATOR_PATCH } from './index.js';
export { /** @deprecated */ SMF_DIAGNOSTICS, /** @deprecated */ SMF_LOSSES } from './index.js';
export { /** @deprecated */ withoutLegato, /** @deprecated */ withPitchBends } from './index.js';
export { /** @deprecated */ smfLength, /** @deprecated */ withSetupBar } from './index.js';
export { /** @deprecated */ glyphWidth, /** @deprecated */ isPrinted, /** @deprecated */ glyphsOf } from './index.js';
export { /** @deprecated */ textWidth, /** @deprecated */ SHUTTERS, /** @deprecated */ keyZone } from './index.js';
export { /** @deprecated */ zoneMatches, /** @deprecated */ isAudible } from './index.js';
export { /** @deprecated */ karaokeGraphics, /** @deprecated */ lyricsOfGraphics } from './index.js';
export { /** @deprecated */ masterVolumeOf, /** @deprecated */ controllerGain } from './index.js';
export { /** @deprecated */ masterGain, /** @deprecated */ noteGain } from './index.js';
export { /** @deprecated */ playsWavetable, /** @deprecated */ translateLevels } from './index.js';
export { /** @deprecated */ LEVEL_LOSSES, /** @deprecated */ FULL_MASTER_VOLUME } from './index.js';
export { /** @deprecated */ LEVEL_LAWS, /** @deprecated */ instrumentsByRow } from './index.js';
export { /** @deprecated */ releaseTicks, /** @deprecated */ forEachPolyphonyStep } from './index.js';
export { /** @deprecated */ VOICE_DEFAULTS, /** @deprecated */ lastTickOf } from './index.js';
export { /** @deprecated */ DEFAULT_MICROS_PER_QUARTER, /** @deprecated */ SOUNDFONT_DIAGNOSTICS } from './index.js';
export { /** @deprecated */ fileTextDecoder, /** @deprecated */ toAscii } from './index.js';
export { /** @deprecated */ TUNE_LOSSES, /** @deprecated */ ticksOfLength } from './index.js';
export { /** @deprecated */ TUNE_STYLES, /** @deprecated */ TUNE_TEMPO_RANGE } from './index.js';
export { /** @deprecated */ mixedToMono, /** @deprecated */ waveChannel } from './index.js';
export { /** @deprecated */ WAV_DIAGNOSTICS, /** @deprecated */ XMF_DIAGNOSTICS } from './index.js';
export { /** @deprecated */ contentDescriptionOf, /** @deprecated */ PLAYBACK_RESOURCES } from './index.js';
export { /** @deprecated */ xmfNameField, /** @deprecated */ xmfStatedFormat } from './index.js';
export { /** @deprecated */ XmfField, /** @deprecated */ xmfFileType } from './index.js';
export { /** @deprecated */ withOriginalLayout, /** @deprecated */ withTracksFirst } from './index.js';
export { /** @deprecated */ xmfSequence } from './index.js';
export type { /** @deprecated */ DlsOutline, /** @deprecated */ SmafChunkOf } from './index.js';
export type { /** @deprecated */ ChipVoice, /** @deprecated */ SmafPlayPlan } from './index.js';
export type { /** @deprecated */ PatchAddress, /** @deprecated */ FileTextDecoder } from './index.js';
export type { /** @deprecated */ XmfSequence } from './index.js';
export type {
  /** @deprecated */ smafChunkNumber,
  /** @deprecated */ numberedId,
  /** @deprecated */ NO_BYTES,
} from './index.js';
