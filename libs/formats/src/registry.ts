import type { FormatName } from '#media';
import { aiffFormat } from './aiff/format.js';
import { amrFormat } from './amr/format.js';
import { composerFormat } from './composer/index.js';
import { type Format, FormatError } from './core/index.js';
import { dlsFormat } from './dls/index.js';
import { emelodyFormat } from './emelody/index.js';
import { flacFormat } from './flac/format.js';
import { flipperFormat } from './flipper/index.js';
import { describeForeignFile } from './foreign.js';
import { imelodyFormat } from './imelody/index.js';
import { jtsFormat } from './jts/index.js';
import { mfiFormat } from './mfi/index.js';
import { mp3Format } from './mp3/format.js';
import { m4aFormat } from './mp4/format.js';
import { opusFormat, vorbisFormat } from './ogg/format.js';
import { otaFormat } from './ota/index.js';
import { rmidFormat } from './rmid/index.js';
import { rtttlFormat } from './rtttl/index.js';
import { smafFormat } from './smaf/index.js';
import { smfFormat } from './smf/index.js';
import { sf2Format } from './soundfont/index.js';
import { syxFormat } from './syx/index.js';
import { wavFormat } from './wav/index.js';
import { cmx, drmMessage, rmf, wrapperFormat } from './wrappers/index.js';
import { xmfFormat } from './xmf/index.js';

/** Every format, in the order in which they are tried: exact signatures first, then those that search or guess. */
export const FORMATS: readonly Format[] = Object.values({
  smaf: smafFormat,
  xmf: xmfFormat,
  rmid: rmidFormat,
  dls: dlsFormat,
  sf2: sf2Format,
  wav: wavFormat,
  mfi: mfiFormat,
  cmx: wrapperFormat(cmx, formatOf),
  rmf: wrapperFormat(rmf, formatOf),
  dm: wrapperFormat(drmMessage, formatOf),
  jts: jtsFormat,
  ota: otaFormat,
  aiff: aiffFormat,
  flac: flacFormat,
  vorbis: vorbisFormat,
  opus: opusFormat,
  m4a: m4aFormat,
  amr: amrFormat,
  smf: smfFormat,
  syx: syxFormat,
  mp3: mp3Format,
  emelody: emelodyFormat,
  flipper: flipperFormat,
  imelody: imelodyFormat,
  composer: composerFormat,
  rtttl: rtttlFormat,
} satisfies Record<FormatName, Format>);

/** The format of some bytes, judged by content alone. For a wrapper it is the wrapper's, and not that of its contents. */
export function detectFormat(bytes: Uint8Array): Format | undefined {
  return FORMATS.find((format) => format.recognises(bytes));
}

/** The same, but that bytes of no format are refused. */
export function formatOf(bytes: Uint8Array): Format {
  if (bytes.length === 0) throw new FormatError('empty-file', 'The file is empty', 0);
  const format = detectFormat(bytes);
  if (!format) throw new FormatError('unknown-format', describeForeignFile(bytes), 0);
  return format;
}
