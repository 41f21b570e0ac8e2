import { type ByteReader, FormatError } from '../core/index.js';
import { readGraphicsTrack } from '../smaf-graphics/index.js';
import type { ChunkBody, ChunkReaders, ChunkWalker } from './chunk-walker.js';
import type { SmafContext } from './codes.js';
import { readFields } from './exclusive/voice-bodies.js';
import { readPlayRange, readSeekInfo } from './info/seek.js';
import { readOptions, readTagList } from './info/tags.js';
import { type SequenceForm, SequenceReader } from './sequence/sequence.js';
import {
  AUDIO_HEADER,
  FormatType,
  readChannelStatus,
  SMAF_SCORE_FORMATS,
  STREAM_HEADER,
  TRACK_TIMING,
  undefinedFormat,
} from './track-headers.js';

type Read = (body: ByteReader) => ChunkBody;

const CONTENTS_HEADER = { contentsClass: 8, contentsType: 8, codeType: 8, copyStatus: 8, copyCount: 8 } as const;
const SUB_SEQUENCE = 1;

const contentsInfo: Read = (body) => {
  const header = readFields(body, CONTENTS_HEADER);
  return { kind: 'contentsInfo', ...header, ...readOptions(body.rest(), header.codeType) };
};

const streamWave: Read = (body) => {
  const header = readFields(body, STREAM_HEADER);
  return { kind: 'streamWave', ...header, stereo: header.stereo > 0, data: body.rest() };
};

const defaultVoice: Read = (body) => {
  if (body.remaining !== 1) throw new FormatError('malformed', 'It should hold one byte');
  return { kind: 'defaultVoice', program: body.u8() };
};

const tagList: Read = (body) => ({ kind: 'tagList', ...readTagList(body) });
const playRange: Read = (body) => ({ kind: 'playRange', ...readPlayRange(body) });
const audioWave: Read = (body) => ({ kind: 'audioWave', data: body.rest() });
const speechScript: Read = (body) => ({ kind: 'speechScript', script: body.rest() });

function seekInfo({ inPhrases = false }: SequenceForm): Read {
  return (body) => ({ kind: 'seekInfo', ...readSeekInfo(body, inPhrases) });
}

/** The grammar of a file: which chunks each container may hold, and how each is read. */
export function fileChunkReaders(walker: ChunkWalker, context: SmafContext): ChunkReaders {
  const sequences = new SequenceReader(context);
  const sequence =
    (form: SequenceForm): Read =>
    (body) => ({ kind: 'sequence', ...sequences.readSequence(body, form) });
  const setup =
    (form: SequenceForm): Read =>
    (body) => ({ kind: 'setup', ...sequences.readSetup(body, form) });
  const group =
    (readers: ChunkReaders): Read =>
    (body) => ({ kind: 'group', chunks: walker.readAll(body, readers) });

  const scoreTrack: Read = (body) => {
    const timing = readFields(body, TRACK_TIMING);
    const { formatType, sequenceType } = timing;
    const format = SMAF_SCORE_FORMATS.at(formatType)?.format;
    if (!format) throw undefinedFormat(formatType);
    const form = { format, compressed: formatType === FormatType.compressed, inPhrases: sequenceType === SUB_SEQUENCE };
    const channels = readChannelStatus(body, formatType);
    const chunks = walker.readAll(body, {
      MspI: seekInfo(form),
      Mtsu: setup(form),
      Mtsq: sequence(form),
      Mtsp: group({ Mwa: streamWave }),
      Mthv: group({ Mhvs: tagList, HVP: group({}), Mhsc: group({ Msc: speechScript }) }),
    });
    return { kind: 'scoreTrack', ...timing, channels, chunks };
  };

  const audioTrack: Read = (body) => {
    const header = readFields(body, AUDIO_HEADER);
    if (header.formatType !== FormatType.handy) throw undefinedFormat(header.formatType);
    const form: SequenceForm = { format: 'audio', inPhrases: header.sequenceType === SUB_SEQUENCE };
    const chunks = walker.readAll(body, {
      AspI: seekInfo(form),
      Atsu: setup(form),
      Atsq: sequence(form),
      Awa: audioWave,
    });
    return { kind: 'audioTrack', ...header, stereo: header.stereo > 0, chunks };
  };

  const masterTrack: Read = (body) => {
    const [formatType, sequenceType, durationBase] = body.bytes(3);
    const format = (['master', 'mobile'] as const).at(formatType);
    if (!format) throw undefinedFormat(formatType);
    const option = body.bytes(body.u8());
    const chunks = walker.readAll(body, { Mssq: sequence({ format, silent: true }) });
    return { kind: 'masterTrack', formatType, sequenceType, durationBase, option, chunks };
  };

  const phraseTrack: Read = (body) => {
    const [version, tickMs] = body.bytes(2);
    const form: SequenceForm = { format: 'handy' };
    const chunks = walker.readAll(body, {
      VOIC: group({ DEVO: defaultVoice, EXVO: setup(form) }),
      SEQU: sequence(form),
    });
    return { kind: 'phraseTrack', version, tickMs, chunks };
  };

  return {
    CNTI: contentsInfo,
    OPDA: group({ Dch: tagList, 'Pro\x05': playRange }),
    MTR: scoreTrack,
    ATR: audioTrack,
    GTR: (body) => ({ kind: 'graphicsTrack', track: readGraphicsTrack(body.data, body.offset, context) }),
    MSTR: masterTrack,
    MMMG: phraseTrack,
  };
}
