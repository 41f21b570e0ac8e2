import { type FileType, namesOf } from './file-type.js';

/** A format that can be read. */
export interface FormatInfo extends FileType {
  /** Its name for people. */
  title: string;
  /** A `bank` and a `dump` hold sounds for other files to play. A `wrapper` is read as the tone inside, or refused. */
  kind: 'score' | 'melody' | 'recording' | 'bank' | 'dump' | 'wrapper';
  /** What its files can name, to be read with them. */
  refersTo?: 'side files' | 'any file';
  /** It may be there only to accompany a tone. */
  sideFile?: boolean;
  /** XF headers, lyrics and a bank that are named like one of its files belong to it. */
  hasCompanions?: boolean;
  /** Labels deliver it, and handsets of the score formats' time cannot be assumed to play it. */
  master?: boolean;
  /** How the files of a recording start, one character a byte: enough to know which limit on size holds. */
  head?: RegExp;
}

const BYTES = ['application/octet-stream'];

const MASTER = { kind: 'recording', master: true } as const;

const FORMAT_TABLE = {
  smf: {
    title: 'MIDI',
    kind: 'score',
    extensions: ['mid', 'midi', 'kar', 'smf'],
    mediaTypes: ['audio/midi', 'audio/mid', 'audio/x-midi', 'audio/x-mid', 'application/x-midi'],
    refersTo: 'side files',
    hasCompanions: true,
  },
  smaf: {
    title: 'SMAF',
    kind: 'score',
    extensions: ['mmf', 'spf', 'saf'],
    mediaTypes: [
      'application/vnd.smaf',
      'application/x-smaf',
      'audio/mmf',
      'audio/x-mmf',
      'audio/smaf',
      'audio/x-smaf',
    ],
  },
  xmf: {
    title: 'XMF',
    kind: 'score',
    extensions: ['xmf', 'mxmf'],
    mediaTypes: ['audio/xmf', 'audio/x-xmf'],
    refersTo: 'any file',
  },
  rmid: {
    title: 'RMID',
    kind: 'score',
    extensions: ['rmi'],
    mediaTypes: ['audio/mid'],
    refersTo: 'side files',
    hasCompanions: true,
  },
  mfi: {
    title: 'MFi',
    kind: 'score',
    extensions: ['mld'],
    mediaTypes: ['application/x-mld', 'audio/x-mld', 'application/x-mld-music'],
  },
  imelody: {
    title: 'iMelody',
    kind: 'melody',
    extensions: ['imy'],
    mediaTypes: ['text/x-iMelody', 'audio/imelody', 'audio/x-imelody'],
  },
  rtttl: { title: 'RTTTL', kind: 'melody', extensions: ['rtttl', 'rtx'], mediaTypes: ['audio/x-rtttl', 'audio/rtttl'] },
  ota: {
    title: 'Nokia tone',
    kind: 'melody',
    extensions: ['ott', 'ota', 'rng'],
    mediaTypes: ['application/vnd.nokia.ringing-tone'],
  },
  emelody: { title: 'eMelody', kind: 'melody', extensions: ['emy'], mediaTypes: ['text/x-eMelody', 'audio/e-melody'] },
  composer: { title: 'Nokia Composer', kind: 'melody', extensions: ['nok'], mediaTypes: ['text/plain'] },
  flipper: { title: 'Flipper', kind: 'melody', extensions: ['fmf'], mediaTypes: ['text/plain'] },
  jts: { title: 'J2ME tone sequence', kind: 'melody', extensions: ['jts'], mediaTypes: ['audio/x-tone-seq'] },
  wav: {
    title: 'WAV',
    kind: 'recording',
    extensions: ['wav', 'wave'],
    mediaTypes: ['audio/wav', 'audio/x-wav', 'audio/wave'],
    sideFile: true,
    head: /^RIFF.{4}WAVE/s,
  },
  mp3: {
    ...MASTER,
    title: 'MP3',
    extensions: ['mp3'],
    mediaTypes: ['audio/mpeg', 'audio/mp3', 'audio/x-mp3', 'audio/mpeg3'],
    head: /^(ID3|\xff[\xe2\xe3\xf2\xf3\xfa\xfb])/,
  },
  flac: { ...MASTER, title: 'FLAC', extensions: ['flac'], mediaTypes: ['audio/flac', 'audio/x-flac'], head: /^fLaC/ },
  m4a: {
    ...MASTER,
    title: 'M4A',
    extensions: ['m4a', 'm4r'],
    mediaTypes: ['audio/mp4', 'audio/x-m4a', 'audio/m4a'],
    head: /^.{4}ftyp/s,
  },
  vorbis: {
    ...MASTER,
    title: 'Vorbis',
    extensions: ['ogg', 'oga'],
    mediaTypes: ['audio/ogg', 'audio/vorbis'],
    head: /^OggS/,
  },
  opus: {
    ...MASTER,
    title: 'Opus',
    extensions: ['opus', 'ogg', 'oga'],
    mediaTypes: ['audio/ogg', 'audio/opus'],
    head: /^OggS/,
  },
  aiff: {
    ...MASTER,
    title: 'AIFF',
    extensions: ['aiff', 'aif', 'aifc'],
    mediaTypes: ['audio/aiff', 'audio/x-aiff'],
    head: /^FORM.{4}AIF/s,
  },
  amr: { ...MASTER, title: 'AMR', extensions: ['amr', 'awb'], mediaTypes: ['audio/amr'], head: /^#!AMR/ },
  dm: {
    title: 'DRM message',
    kind: 'wrapper',
    extensions: ['dm', 'dcf'],
    mediaTypes: ['application/vnd.oma.drm.message'],
  },
  rmf: {
    title: 'RMF',
    kind: 'wrapper',
    extensions: ['rmf'],
    mediaTypes: ['audio/x-beatnik-rmf', 'audio/rmf', 'audio/x-rmf'],
  },
  cmx: { title: 'CMX', kind: 'wrapper', extensions: ['pmd'], mediaTypes: ['application/x-pmd', 'application/cmf'] },
  dls: { title: 'DLS', kind: 'bank', extensions: ['dls'], mediaTypes: BYTES, sideFile: true },
  sf2: { title: 'SoundFont', kind: 'bank', extensions: ['sf2', 'sf3'], mediaTypes: BYTES, sideFile: true },
  syx: { title: 'SysEx', kind: 'dump', extensions: ['syx'], mediaTypes: BYTES, sideFile: true, refersTo: 'side files' },
} as const satisfies Record<string, FormatInfo>;

/** The name of a format that can be read. */
export type FormatName = keyof typeof FORMAT_TABLE;

export const FORMAT_INFO: Readonly<Record<FormatName, FormatInfo>> = FORMAT_TABLE;

export const FORMAT_NAMES = namesOf(FORMAT_TABLE);

/** XF keeps a song's header and karaoke in files of the same name. */
export const XF_EXTENSIONS: readonly string[] = ['xih', 'xkm'];

export function isFormatName(name: string): name is FormatName {
  return Object.hasOwn(FORMAT_TABLE, name);
}

export function holdsMusic({ kind }: FormatInfo): boolean {
  return kind !== 'bank' && kind !== 'dump';
}

export const TONE_FORMATS: readonly FormatName[] = FORMAT_NAMES.filter(
  (name) => holdsMusic(FORMAT_INFO[name]) && FORMAT_INFO[name].kind !== 'wrapper',
);

/** `MIDI, SMAF, ... or WAV`. */
export const TONE_FORMAT_TITLES = TONE_FORMATS.map((name) => FORMAT_INFO[name].title)
  .join(', ')
  .replace(/, (?=[^,]*$)/, ' or ');

/** The extensions of the formats that pass a test. */
export function extensionsWhere(test: (format: FormatInfo) => unknown): string[] {
  return Object.values(FORMAT_INFO).flatMap((format) => (test(format) ? format.extensions : []));
}

export const HEAD_BYTES = 12;

/** Whether a file that starts with these `HEAD_BYTES` may be a recording. */
export function startsLikeRecording(bytes: Uint8Array): boolean {
  const start = String.fromCharCode(...bytes.subarray(0, HEAD_BYTES));
  return Object.values(FORMAT_INFO).some(({ head }) => head?.test(start));
}
