import type { FormatName } from '#media';
import { aiffFormat } from './aiff/format.js';
import { amrFormat } from './amr/format.js';
import type { Format } from './core/index.js';
import { dlsFormat } from './dls/index.js';
import { flacFormat } from './flac/format.js';
import { imelodyFormat } from './imelody/index.js';
import { jtsFormat } from './jts/index.js';
import { mp3Format } from './mp3/format.js';
import { m4aFormat } from './mp4/format.js';
import { opusFormat, vorbisFormat } from './ogg/format.js';
import { rmidFormat } from './rmid/index.js';
import { rtttlFormat } from './rtttl/index.js';
import { smafFormat } from './smaf/index.js';
import { smfFormat } from './smf/index.js';
import { sf2Format } from './soundfont/index.js';
import { syxFormat } from './syx/index.js';
import { wavFormat } from './wav/index.js';
import { xmfFormat } from './xmf/index.js';

/** Every format, in the order in which they are tried: exact signatures first, then those that search or guess. */
export const FORMATS: readonly Format[] = Object.values({
  smaf: smafFormat,
  xmf: xmfFormat,
  rmid: rmidFormat,
  dls: dlsFormat,
  sf2: sf2Format,
  wav: wavFormat,
  jts: jtsFormat,
  aiff: aiffFormat,
  flac: flacFormat,
  vorbis: vorbisFormat,
  opus: opusFormat,
  m4a: m4aFormat,
  amr: amrFormat,
  smf: smfFormat,
  syx: syxFormat,
  mp3: mp3Format,
  imelody: imelodyFormat,
  rtttl: rtttlFormat,
} satisfies Record<FormatName, Format>);
