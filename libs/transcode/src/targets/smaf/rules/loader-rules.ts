import {
  type ParsedFile,
  playingTimeMs,
  smafChunks,
  type SmafDocument,
  type SmafGeneration,
  smafGroup,
  type SmafPlayPlan,
  smafPlayPlan,
  smafSetupMessages,
  smafTimeline,
} from '#formats';
import { type ChipLimits, MA5_LONGEST_MS, SHORTEST_MS } from '../chips.js';
import { hex, type Problem } from './findings.js';
import { type TimedTrack, trackProblems } from './track-rules.js';

type Chip = ChipLimits['chip'];
type SmafFile = ParsedFile<SmafDocument>;

/** What each chip's loader takes. Phrases have a loader of their own, which came with the MA-3. */
const LOADERS: Readonly<Record<Chip, { classes: number[]; generations: SmafGeneration[] }>> = {
  ma2: { classes: [0x00, 0x20], generations: ['ma1', 'ma2'] },
  ma3: { classes: [0x00, 0x20], generations: ['ma1', 'ma2', 'ma3', 'phrase'] },
  ma5: { classes: [0x00, 0x10, 0x20], generations: ['ma1', 'ma2', 'ma3', 'ma5', 'phrase'] },
};
const CHUNK_HEADER_BYTES = 8;
const CONVERT = 'Convert the file to this profile.';

export const generationName = (generation: SmafGeneration): string =>
  generation === 'phrase' ? 'SMAF/Phrase' : `MA-${generation[2]}`;

export function* contentsInfoProblems({ chunks }: SmafDocument): Generator<Problem> {
  if (chunks.at(0)?.kind === 'contentsInfo') return;
  yield {
    rule: 'smaf-profile-contents-info',
    at: chunks.at(0),
    message: 'The file does not start with CNTI',
    remedy: CONVERT,
  };
}

/** The loader does not look inside `OPDA`, and takes leftovers too short for a chunk. */
function* structureProblems({ document, diagnostics }: SmafFile, { tracks }: SmafPlayPlan): Generator<Problem> {
  if (document.crc !== 'correct') {
    const message = `The CRC is ${document.crc === 'missing' ? 'missing' : 'wrong'}`;
    yield { rule: 'smaf-profile-crc', message, remedy: 'Convert the file to this profile, which computes it.' };
  }
  const rule = 'smaf-profile-structure';
  const chunks = [document, ...tracks].flatMap((container) => container.chunks);
  for (const { code, offset, message } of diagnostics) {
    const at = code === 'smaf-chunk-truncated' ? chunks.find((chunk) => chunk.offset === offset) : undefined;
    if (at || code === 'smaf-file-size')
      yield { rule, at, message, remedy: 'Get a complete copy of the file, or convert what is left.' };
  }
  const junk = smafChunks({ chunks }, 'junk').find(({ bytes }) => bytes.length > CHUNK_HEADER_BYTES);
  if (junk) yield { rule, at: junk, message: `${junk.bytes.length} bytes are not part of any chunk`, remedy: CONVERT };
}

function* handyProblems(document: SmafDocument, tracks: TimedTrack[], generation: SmafGeneration): Generator<Problem> {
  const scores = smafChunks({ chunks: tracks }, 'scoreTrack');
  const voiceType = generation === 'ma1' ? 'ma1Voice' : 'ma2Voice';
  if (scores.length > 0 && !scores.flatMap(smafSetupMessages).some(({ type }) => type === voiceType)) {
    const message = `No set-up chunk has an ${generationName(generation)} voice`;
    yield {
      rule: 'smaf-profile-voices',
      at: scores[0],
      message,
      remedy: 'Convert the file to smaf-ma2, which adds FM voices.',
    };
  }
  const timelines = tracks.map((track) => smafTimeline(document, track, generation));
  const odd = timelines.findIndex(
    ({ tickMs, startMs }) => tickMs !== timelines[0].tickMs || startMs !== timelines[0].startMs,
  );
  if (odd < 0) return;
  const message = "The track's time base or start time is not that of the first";
  yield {
    rule: 'smaf-profile-seek-points',
    at: tracks[odd],
    message,
    remedy: 'Give all tracks one time base and one start time.',
  };
}

function* playRangeProblems(document: SmafDocument, track: TimedTrack): Generator<Problem> {
  const optional = smafGroup(document, 'OPDA');
  const range = optional === document.chunks[1] ? smafChunks(optional, 'playRange').at(0) : undefined;
  const { endMs, tickMs } = smafTimeline(document, track, 'ma5');
  if (!range || range.start >= range.stop || range.stop * tickMs > endMs) {
    const message = range
      ? `It plays from tick ${range.start} to ${range.stop}, of ${endMs / tickMs}`
      : 'The file has no such chunk';
    yield { rule: 'smaf-profile-play-range', at: range, message, remedy: CONVERT };
  }
}

/** What makes the loader of a chip refuse a file. */
export function* loaderProblems(file: SmafFile, chip: Chip): Generator<Problem> {
  const { document, song } = file;
  const plan = smafPlayPlan(document);
  const { generation } = plan;
  yield* contentsInfoProblems(document);
  yield* structureProblems(file, plan);
  const info = smafChunks(document, 'contentsInfo').at(0);
  if (info && !LOADERS[chip].classes.includes(info.contentsClass)) {
    yield {
      rule: 'smaf-profile-class',
      at: info,
      message: `The contents class is ${hex(info.contentsClass)}`,
      remedy: 'Set it to 0x00.',
    };
  }
  if (!plan.asTyped || !LOADERS[chip].generations.includes(generation)) {
    const message = plan.asTyped
      ? `The file is made for the ${generationName(generation)}`
      : 'The file lacks the track that its contents type names';
    yield { rule: 'smaf-profile-generation', at: info, message, remedy: CONVERT };
    return;
  }
  const tracks = plan.tracks.filter((track) => track.kind !== 'phraseTrack');
  for (const track of tracks) yield* trackProblems(track, generation);
  if (generation === 'ma1' || generation === 'ma2') yield* handyProblems(document, tracks, generation);
  if (generation === 'ma5') yield* playRangeProblems(document, tracks[0]);
  const ms = playingTimeMs(song);
  if (ms <= SHORTEST_MS || (chip === 'ma5' && ms >= MA5_LONGEST_MS)) {
    const remedy = ms <= SHORTEST_MS ? 'Move the end marker later.' : 'Shorten the song.';
    yield { rule: 'smaf-profile-playing-time', at: tracks.at(0), message: `The file plays for ${ms} ms`, remedy };
  }
}

/** FFmpeg, which defines the `smaf-audio` profile as much as the chips do, reads the first wave of a leading audio track. */
export function* audioOnlyProblems(document: SmafDocument): Generator<Problem> {
  const first = document.chunks.find(({ id }) => id !== 'CNTI' && id !== 'OPDA');
  const score = document.chunks.find(({ kind }) => kind === 'scoreTrack' || kind === 'phraseTrack');
  const waves = first?.kind === 'audioTrack' ? smafChunks(first, 'audioWave').length : 0;
  if (!score && waves === 1) return;
  const message = score ? 'The file has a score' : `The first track has ${waves} waves`;
  yield {
    rule: 'smaf-profile-audio-only',
    at: score ?? first,
    message,
    remedy: 'Convert the file to smaf-audio, which records it as one wave.',
  };
}
