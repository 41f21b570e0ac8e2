// What `carillon/formats` promises its users. Sibling projects import index.ts instead.

// Reading any file.
export { FORMAT_ERRORS, CarillonError, FormatError, createReadContext, DEFAULT_LIMITS, readAs } from './index.js';
export { isFormat, DiagnosticLog, LossLog, describeFile, inspect, detectFormat, parseFile, readSong } from './index.js';
export { FORMATS, parseStoredFile, type StoredFile, type Artwork } from './index.js';
export type { FormatErrorCode, FormatName, SideFile, ReadOptions, ReadContext, JsonValue } from './index.js';
export type { JsonObject, Summary, TreeNode, ListedEvent, Format, Limits, ParsedFile, CodeTable } from './index.js';
export type {
  DiagnosticCode,
  Severity,
  Diagnostic,
  Loss,
  InspectOptions,
  InstrumentSummary,
  PartSummary,
} from './index.js';
export type { InspectedNote, Inspection } from './index.js';

// The Song model.
export { CHORD_TYPES, eventAt, eventsOf, eventTableOf, mapEvents, EventKind, PITCH_STEPS_PER_KEY } from './index.js';
export { EventTableBuilder, gmInstrument, lyricLines, isRestricted, METADATA_FIELDS, notesOf } from './index.js';
export { peakPolyphony, playingTimeMs, createSong, millisecondTiming, Clock, pcmWave } from './index.js';
export type { Lyric, ChordType, NoteName, Chord, Mark, TimeSignature, KeySignature, ChipEnvelope } from './index.js';
export type { FmOperator, ChipVoiceCommon, FmVoice, WavetableVoice, EventTable, SongEvent } from './index.js';
export type { Placement, Position, Size, Bitmap, EncodedImage, Glyph, Tiling, GraphicContent, Ink } from './index.js';
export type { Banner, Travel, Blink, Shutter, Fill, GraphicObject, Graphics, Role, Voice, Zone } from './index.js';
export type { Instrument, BankPreset, SoundBank, LevelLaw, Syllable, LyricLine, SongMessage } from './index.js';
export type { MetadataField, Metadata, Rights, Note, VoiceParameter, ModulatorSource, Modulator } from './index.js';
export type { SampledVoice, Device, Part, Omission, Song, TempoChange, Timing, Wave, WaveData } from './index.js';
export type { AudioClip } from './index.js';

// Edits: each makes a new Song.
export { changeSpeed, fadeSong, markedLoop, muteParts, repeatSection, spliceSong, transposeSong } from './index.js';
export { vibrateWithParts } from './index.js';
export type { ClipFade, Section } from './index.js';

// Text encodings.
export { encodingNamed, detectEncoding, decodeText, encodeText, canEncode } from './index.js';

// MIDI messages, SMF, XF and RMID.
export { decodeExclusive, encodeExclusive, decodeShortMessage, encodeShortMessage, MidiStreamParser } from './index.js';
export { parseMidiStream, writeMidiStream, syxFormat, createRmid, rmidFormat, smfTracks } from './index.js';
export { smfPayloadOf, smfFormat, songToSmf, decodeMeta, encodeMeta, readSmf, rearrangeSmf } from './index.js';
export { smfToSong, writeSmf, decodeXfCue, encodeXfCue, decodeXfHeader, encodeXfHeader } from './index.js';
export { decodeXfMessage, encodeXfMessage } from './index.js';
export type { Exclusive, ShortMessage, StreamMessage, SyxDocument, RiffChunk, RiffFile, RiffList } from './index.js';
export type { RiffNode, RmidDocument, SmfChunk, SmfDivision, SmfDocument, SmfHeader, SmfTrack } from './index.js';
export type { SmfEvents, BakedSounds, SmfWriteOptions, MetaEvent, SmfSurroundings, XfCue, XfHeader } from './index.js';
export type { XfLanguage, XfMessage } from './index.js';

// SMAF.
export { smafChunkName, smafChunks, smafFormat, songToSmaf, readSmaf, smafToSong, writeSmaf } from './index.js';
export type { GraphicsChunk, GraphicsEvent, GraphicsTrack, HuffmanCoding, HuffmanTree } from './index.js';
export type { SmafOpaqueChunk, SmafJunk, SmafTagged, SmafContentsInfo, SmafTagList, SmafPlayRange } from './index.js';
export type { SmafSeekEntry, SmafSeekInfo, SmafSequence, SmafWaveType, SmafStreamWave } from './index.js';
export type { SmafAudioWave, SmafDefaultVoice, SmafSpeechScript, SmafGroup, SmafChannelStatus } from './index.js';
export type { SmafScoreTrack, SmafAudioTrack, SmafMasterTrack, SmafPhraseTrack, SmafGraphicsTrack } from './index.js';
export type { SmafSoundTrack, SmafChunk, SmafDocument, SmafMessage, SmafWriteOptions } from './index.js';
export type { SmafGeneration, SmafEvent } from './index.js';

// XMF, sound banks and WAV.
export { dlsFormat, bankToDls, dlsToBank, sf2Format, isSoundBank, readSoundBank, waveToWav } from './index.js';
export { wavFormat, createXmf, xmfFormat, xmfNodes, xmfResources } from './index.js';
export type { DlsDocument, DlsOptions, Sf2Document, WaveCoding, WavDocument, ContentDescription } from './index.js';
export type { XmfParts, ManagedId, XmfBlock, XmfBody, XmfContents, XmfDocument, XmfMetaDataType } from './index.js';
export type { XmfMetaDatum, XmfNode, XmfReference, XmfUnpacker, XmfResource } from './index.js';

// Single-voice tunes.
export { imelodyFormat, tuneToImelody, rtttlFormat, tuneToRtttl, TUNE_TICKS_PER_QUARTER } from './index.js';
export type { ImelodyDocument, ImelodyField, ImelodyItem, RtttlDocument, RtttlItem, NoteLength } from './index.js';
export type { Tune, TuneStep, TuneStyle } from './index.js';

export * from './deprecated.js';
