import {
  SMAF_TIME_BASES,
  type SmafAudioTrack,
  smafChunks,
  type SmafEvent,
  smafEventAddresses,
  type SmafGeneration,
  smafSampleFormat,
  type SmafScoreTrack,
  type SmafSequence,
} from '#formats';
import { hex, type Problem } from './findings.js';

export type TimedTrack = SmafScoreTrack | SmafAudioTrack;

const FORMAT_TYPES: Readonly<Partial<Record<SmafGeneration, number[]>>> = { ma1: [0], ma2: [0], ma3: [1, 2], ma5: [2] };
const SHORTEST_TICK_MS = 4;
const END_OF_EXCLUSIVE = 0xf7;
const LAST_WAVE_NUMBER = 0x3e;
const REWRITE = 'Convert the file to this profile, which writes the track anew.';

function* headerProblems(track: TimedTrack, generation: SmafGeneration): Generator<Problem> {
  const problem = (message: string, remedy: string): Problem => ({
    rule: 'smaf-profile-track-header',
    at: track,
    message,
    remedy,
  });
  if (!FORMAT_TYPES[generation]?.includes(track.formatType)) {
    yield problem(`Format type ${track.formatType} is not one of this track's chip`, REWRITE);
  }
  if (track.sequenceType !== 0) yield problem('The track is a sub-sequence', 'Write its phrases out as one stream.');
  if (track.durationBase !== track.gateBase || (SMAF_TIME_BASES[track.durationBase] ?? 0) < SHORTEST_TICK_MS) {
    yield problem(
      `The time bases are ${hex(track.durationBase)} and ${hex(track.gateBase)}`,
      'Use 0x02, which is 4 ms, for both.',
    );
  }
}

function refusalOf(event: SmafEvent, sequence: SmafSequence): string | undefined {
  if (event.type === 'meta') return 'An SMF meta event is in the sequence';
  const isHandy = sequence.format !== 'mobile';
  if (isHandy && (event.type === 'reserved' || event.type === 'hostEvent'))
    return 'A reserved event is in the sequence';
  const isOpen =
    event.type === 'exclusive' && event.message.type === 'unknown' && event.message.bytes.at(-1) !== END_OF_EXCLUSIVE;
  return isOpen ? 'An exclusive does not end in F7' : undefined;
}

/** The loader reads up to the stop point or the end marker, whichever comes first, and minds nothing after that. */
function* sequenceProblems(track: TimedTrack, sequence: SmafSequence, usesSeekInfo: boolean): Generator<Problem> {
  const seekInfo = usesSeekInfo ? smafChunks(track, 'seekInfo').at(0) : undefined;
  const pointOf = (type: 'start' | 'stop'): number | undefined =>
    seekInfo?.entries.flatMap((entry) => (entry.type === type ? [entry.address] : [])).at(0);
  const addresses = smafEventAddresses(sequence);
  const size = addresses[addresses.length - 1] + sequence.rest.length;
  const [start, stop] = [pointOf('start') ?? 0, pointOf('stop') ?? size];
  const stopIndex = addresses.indexOf(stop);
  const isEnded = stopIndex >= 0 || sequence.events.at(-1)?.type === 'end';
  const read = stopIndex >= 0 ? sequence.events.slice(0, stopIndex) : sequence.events;
  const refusal = read.map((event) => refusalOf(event, sequence)).find(Boolean);
  const broken =
    refusal ?? (!isEnded && sequence.rest.length > 0 ? 'The sequence ends in bytes that are no event' : undefined);
  if (broken) yield { rule: 'smaf-profile-sequence', at: sequence, message: broken, remedy: REWRITE };
  else if (seekInfo && (start >= stop || stop > size || !addresses.includes(start) || !isEnded)) {
    const message = `The start point is at byte ${start} and the stop point at ${stop}, of ${size}`;
    yield {
      rule: 'smaf-profile-seek-points',
      at: seekInfo,
      message,
      remedy: 'Move each to the start of a duration, or remove the chunk.',
    };
  }
}

function* audioProblems(track: SmafAudioTrack): Generator<Problem> {
  const { coding, channels, sampleRate } = smafSampleFormat(track);
  const rule = 'smaf-profile-audio-track';
  if (coding !== 'adpcm' || channels > 1 || (sampleRate !== 4000 && sampleRate !== 8000)) {
    const message = `The waves are ${channels === 1 ? 'mono' : 'stereo'}, ${coding}, ${sampleRate} Hz`;
    yield { rule, at: track, message, remedy: 'Resample them to 8 kHz mono ADPCM.' };
  }
  if (!smafChunks(track, 'audioWave').some(({ id }) => id.charCodeAt(3) >= 1 && id.charCodeAt(3) <= LAST_WAVE_NUMBER)) {
    yield {
      rule,
      at: track,
      message: 'The track has no wave numbered 1 to 62',
      remedy: 'Add the wave, or remove the track.',
    };
  }
}

/** What makes Yamaha's loader refuse one track. */
export function* trackProblems(track: TimedTrack, generation: SmafGeneration): Generator<Problem> {
  yield* headerProblems(track, generation);
  if (track.kind === 'audioTrack') yield* audioProblems(track);
  const sequence = smafChunks(track, 'sequence').at(0);
  if (sequence) yield* sequenceProblems(track, sequence, generation !== 'ma5');
  else yield { rule: 'smaf-profile-sequence', at: track, message: 'The track has no sequence', remedy: REWRITE };
}
