import { createReadContext, enforceLimit, FormatError } from '../../core/index.js';
import { graphicsOf, lyricsOfGraphics } from '../../smaf-graphics/index.js';
import { createSong, lastTickOf, type Mark, millisecondTiming, type Song } from '../../song/index.js';
import type { SmafContext } from '../codes.js';
import { smafSampleFormat } from '../coding/samples.js';
import { Lit } from '../conventions.js';
import { smafChunks, type SmafDocument, smafGroup, type SmafSoundTrack } from '../document.js';
import type { MobileChip } from '../exclusive/messages.js';
import {
  SMAF_TRACK_NUMBERS,
  type SmafGeneration,
  type SmafPlayPlan,
  smafPlayPlan,
  soundTracksOf,
} from '../generation.js';
import { metadataOf, rightsOf } from '../info/metadata.js';
import { PHRASE_NAMES } from '../info/seek.js';
import { playAudioTrack, UNDECODABLE_WAVES } from './audio-track.js';
import { hasWrongWaveTime, playBareWaves } from './bare-waves.js';
import { HandyPlayer } from './handy-score.js';
import { phraseVoices, scoreVoices } from './handy-voices.js';
import { annotationsOf } from './master-track.js';
import { MobilePlayer } from './mobile-score.js';
import { SongBuilder } from '../../song/song-builder.js';
import { type Timeline, timelineOf } from './timeline.js';

interface PlayedTrack {
  track: SmafSoundTrack;
  timeline: Timeline;
}

const isMobile = (generation: SmafGeneration): generation is MobileChip => generation in SMAF_TRACK_NUMBERS;

/** The timeline of one track of a file, by the rules of its chip. */
export function smafTimeline(
  document: SmafDocument,
  track: SmafSoundTrack,
  generation: SmafGeneration,
  context: SmafContext = createReadContext(),
): Timeline {
  const hasRange = generation === 'ma5' || generation === 'ma7';
  return timelineOf(track, context, {
    range: hasRange ? smafChunks(smafGroup(document, 'OPDA'), 'playRange').at(0) : undefined,
    // The MA-2 stops at its last event. Mobile Standard stops at an end marker, and else waits like the MA-1.
    waitsForGates: (last) => (isMobile(generation) ? last?.type !== 'end' : generation !== 'ma2'),
  });
}

/** A track that stops before the others starts nothing more. */
function cutAtOwnStop(song: SongBuilder, timeline: Timeline, songStopMs: number): Timeline {
  const cut = timeline.stopMs < songStopMs ? timeline.times.findIndex((ms) => ms > timeline.stopMs) : -1;
  if (cut < 0) return timeline;
  song.omit(
    'notes after the stop point of their track',
    timeline.events.slice(cut).filter((event) => 'gate' in event).length,
  );
  return { ...timeline, events: timeline.events.slice(0, cut), times: timeline.times.slice(0, cut) };
}

function playHandyTracks(
  song: SongBuilder,
  document: SmafDocument,
  played: PlayedTrack[],
  endMs: number,
  context: SmafContext,
): void {
  const led = smafChunks(document, 'contentsInfo')
    .at(0)
    ?.options.find(({ tag }) => tag === 'L2')
    ?.value.at(-1);
  const lit = led === undefined ? -1 : led & 15;
  const litChannels =
    lit < Lit.firstTrack ? [lit] : [0, 1, 2, 3].map((channel) => channel + 4 * (lit - Lit.firstTrack));
  const scores = played.flatMap(({ track, timeline }) => (track.kind === 'audioTrack' ? [] : [{ track, timeline }]));
  const tracks = { chunks: scores.map(({ track }) => track) };
  const phrase = smafChunks(tracks, 'phraseTrack').at(0);
  const voices = phrase ? phraseVoices(phrase) : scoreVoices(smafChunks(tracks, 'scoreTrack'), context);
  new HandyPlayer(song, scores, voices, lit === Lit.audio ? [] : litChannels).play(endMs);
  for (const { track, timeline } of played) {
    if (track.kind === 'audioTrack') playAudioTrack(song, track, timeline, lit === Lit.audio, context);
  }
}

function phraseMarks(timeline: Timeline | undefined): Mark[] {
  return (timeline?.phrases ?? [])
    .filter(({ startMs, stopMs }) => startMs < stopMs)
    .map(({ letter, startMs, stopMs }) => {
      const name = PHRASE_NAMES[letter] ?? letter;
      return { tick: startMs, endTick: stopMs, kind: 'phrase', name, ...(name === 'Chorus' && { chorus: true }) };
    });
}

/** A file with nothing to play is refused if damage or an unusable coding is the reason. */
function refuseSilence(document: SmafDocument, { tracks }: SmafPlayPlan, song: Song, context: SmafContext): void {
  if (song.parts.length > 0) return;
  if (song.omissions.some(({ what }) => what === UNDECODABLE_WAVES)) {
    const isTwinVq = tracks.some((track) => track.kind === 'audioTrack' && smafSampleFormat(track).coding === 'twinvq');
    const coding = isTwinVq ? 'TwinVQ' : 'an undefined coding';
    throw new FormatError(
      'unsupported',
      `All the sound in the file is in ${coding}, which cannot be decoded`,
      tracks[0].offset,
    );
  }
  const damage = context.diagnostics.list().filter(({ severity }) => severity === 'error');
  const cut = damage.find(({ code }) => code === 'smaf-chunk-truncated' || code === 'smaf-file-size');
  if (cut) throw new FormatError('truncated', `The file ends before any music. ${cut.message}`, cut.offset);
  if (damage.length > 0)
    throw new FormatError('malformed', `No music can be read. ${damage[0].message}`, damage[0].offset);
  if (song.graphics || tracks.some((track) => smafChunks(track, 'sequence').length > 0)) return;
  const junk = smafChunks(document, 'junk').at(0);
  const hint = junk ? ': what follows its header is no chunk, and may be encrypted' : '';
  throw new FormatError('malformed', `The file has no track with a sequence${hint}`, junk?.offset ?? 0);
}

function timelinesOf(document: SmafDocument, plan: SmafPlayPlan, context: SmafContext): PlayedTrack[] {
  let events = 0;
  return plan.tracks.map((track) => {
    const timeline = smafTimeline(document, track, plan.generation, context);
    enforceLimit(context.limits, 'maxEvents', (events += timeline.events.length), track.offset);
    return { track, timeline };
  });
}

function reportMismatch({ asTyped, tracks }: SmafPlayPlan, { diagnostics }: SmafContext): void {
  if (asTyped || tracks.length === 0) return;
  const message = 'The contents type names no track that is in the file, so the best of the others is played';
  diagnostics.report('warning', 'smaf-track-mismatch', tracks[0].offset ?? 0, message);
}

/** What a SMAF file means, as its chip would play it. A tick of the song is a millisecond. */
export function smafToSong(document: SmafDocument, context: SmafContext = createReadContext()): Song {
  const plan = smafPlayPlan(document);
  const { generation, tracks } = plan;
  reportMismatch(plan, context);
  const builder = new SongBuilder();
  builder.omit('tracks for other chips', soundTracksOf(document).length - tracks.length);
  const isMistimed = hasWrongWaveTime(tracks, context);
  const whole = isMistimed ? [] : timelinesOf(document, plan, context);
  const latest = (time: 'stopMs' | 'endMs'): number =>
    whole.reduce((ms, { timeline }) => Math.max(ms, timeline[time]), 0);
  const [stopMs, endMs] = [latest('stopMs'), latest('endMs')];
  const played = whole.map(({ track, timeline }) => ({ track, timeline: cutAtOwnStop(builder, timeline, stopMs) }));
  const first = played.at(0);
  if (!isMobile(generation)) playHandyTracks(builder, document, played, endMs, context);
  else if (first?.track.kind === 'scoreTrack')
    new MobilePlayer(builder, first.track, generation, context).play(first.timeline);
  const isBare = isMistimed || tracks.every((track) => smafChunks(track, 'sequence').length === 0);
  const bareMs = isBare ? playBareWaves(builder, tracks, context) : 0;
  const content = builder.finish();
  const master = smafChunks(document, 'masterTrack').at(0);
  const annotations = annotationsOf(master && timelineOf(master, context, { waitsForGates: () => false }));
  const graphics = graphicsOf(
    smafChunks(document, 'graphicsTrack').map(({ track }) => track),
    context,
  );
  const endTick = tracks.length > 0 ? Math.max(stopMs, endMs, lastTickOf(content.events)) : (graphics?.durationMs ?? 0);
  const song = createSong({
    device: generation === 'phrase' ? 'ma2' : generation,
    timing: millisecondTiming(),
    ...content,
    ...annotations,
    marks: [...annotations.marks, ...phraseMarks(first?.timeline)].sort((a, b) => a.tick - b.tick),
    ...(graphics && { graphics }),
    lyrics: lyricsOfGraphics(graphics, (ms) => ms),
    metadata: metadataOf(document, context),
    rights: rightsOf(smafChunks(document, 'contentsInfo').at(0)),
    startTick: first?.timeline.startMs ?? 0,
    ...(first && bareMs === 0 && stopMs < endTick && { stopTick: stopMs }),
    endTick,
  });
  refuseSilence(document, plan, song, context);
  return song;
}
