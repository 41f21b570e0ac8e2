import { createReadContext } from '../../core/format.js';
import { Status } from '../../midi/messages.js';
import { EventKind } from '../../song/events.js';
import type { SoundBank } from '../../song/instrument.js';
import { createSong, type Part, type Song } from '../../song/song.js';
import { Clock, type Timing } from '../../song/timing.js';
import type { SmfContext } from '../codes.js';
import { SETUP_BAR_TEMPO } from '../conventions.js';
import { isPacket, META, payloadOf, type SmfDocument } from '../document.js';
import { isTextType } from '../meta.js';
import { packetMessages } from '../packets.js';
import { type Timeline, timelineOf } from '../timeline.js';
import { Conductor } from './conductor.js';
import { Performance } from './performance.js';
import { routeEvents } from './routing.js';
import { offsetBank, SoundLibrary } from './sound-library.js';
import { readWords, type Words } from './words.js';

const LONGEST_HOLD_MS = 60_000;
const USUAL_HOLD_MS = 4000;

/** What a container adds to the SMF inside it. */
export interface SmfSurroundings {
  /** Banks that lie over General MIDI. Where two have a preset, the later wins. */
  banks?: readonly SoundBank[];
  /** Added to the bank MSB of their melodic presets. */
  bankOffset?: number;
  container?: 'xmf' | 'mxmf' | 'rmid';
}

/** GM Lite 5.3.3: where the music starts after a set-up bar, which a player chases; 0 without one. */
function endOfSetupBar({ timing, timeSignatures, events, messages }: Song): number {
  const [barTicks, [first, second], [metre]] = [timing.ticksPerQuarter, timing.tempos, timeSignatures];
  if (metre?.tick !== 0 || metre.numerator !== 1 || metre.denominator !== 4) return 0;
  if (first?.tick !== 0 || first.microsPerQuarter !== SETUP_BAR_TEMPO || second?.tick !== barTicks) return 0;
  let resets = false;
  for (let row = 0; row < events.length && events.tick[row] < barTicks; row++) {
    if (events.kind[row] === EventKind.Note) return 0;
    resets ||= events.kind[row] === EventKind.Message && messages[events.data1[row]].type === 'reset';
  }
  return resets ? barTicks : 0;
}

/** Where notes that have no note-off end: with the song, unless its End of Track comes long after all else. */
function lastHeldTick({ events }: SmfDocument, { order, tick, endTick }: Timeline, timing: Timing): number {
  const clock = new Clock(timing);
  const lastMs = clock.msAt(tick[order.findLast((row) => events.status[row] < Status.Exclusive) ?? 0] ?? 0);
  return clock.msAt(endTick) - lastMs > LONGEST_HOLD_MS ? Math.ceil(clock.tickAt(lastMs + USUAL_HOLD_MS)) : endTick;
}

function describedParts(parts: readonly Part[], { trackNames, channels }: Words, guides: readonly number[]): Part[] {
  const partsOfTrack = new Map<number | undefined, number>();
  for (const { track } of parts) partsOfTrack.set(track, (partsOfTrack.get(track) ?? 0) + 1);
  const melody = channels.melody.length > 0 ? channels.melody : guides;
  return parts.map((part) => {
    const name = partsOfTrack.get(part.track) === 1 ? trackNames.get(part.track ?? 0) : undefined;
    return {
      ...part,
      ...(name && { name }),
      ...(melody.includes(part.channel) && { melody: true }),
      ...(channels.vibration.includes(part.channel) && { vibrates: true }),
      ...(channels.lights.includes(part.channel) && { lights: true }),
    };
  });
}

function withPlayedRange(song: Song, words: Words): Song {
  const isInside = (tick: number | undefined, from: number): tick is number =>
    tick !== undefined && tick >= from && tick < song.endTick;
  const startTick = isInside(words.startTick, 0) ? words.startTick : endOfSetupBar(song);
  return { ...song, startTick, ...(isInside(words.stopTick, startTick + 1) && { stopTick: words.stopTick }) };
}

/** What an SMF means. */
export function smfToSong(
  document: SmfDocument,
  context: SmfContext = createReadContext(),
  { banks = [], bankOffset = 0, container }: SmfSurroundings = {},
): Song {
  const { events, header } = document;
  const timeline = timelineOf(document);
  const packets = packetMessages(document);
  const routing = routeEvents(document, timeline, packets, banks.length > 0, context);
  const layers = banks.map((bank) => offsetBank(bank, bankOffset));
  const library = new SoundLibrary(layers, container === 'rmid');
  // RP-031 3.1: a track that has chosen its synthesizer stays with it.
  const ignoresGmModes = container === 'xmf' && routing.hasPatchPrefix;
  const performance = new Performance(routing, library, context, { capacity: events.length, ignoresGmModes });
  const conductor = new Conductor(context);

  for (const row of timeline.order) {
    const [tick, status, offset] = [timeline.tick[row], events.status[row], events.offset[row]];
    const track = timeline.track[row];
    if (header.format === 2 && row === timeline.tracks[track].firstRow) {
      conductor.startSequence(timeline.trackStarts[track]);
    }
    if (status < Status.Exclusive) {
      performance.channelMessage(row, tick, status, events.data1[row], events.data2[row], offset);
    } else if (isPacket(status)) {
      for (const message of packets.get(row) ?? []) performance.packetMessage(message, { row, tick, offset });
    } else if (status === META && !isTextType(events.data1[row])) {
      conductor.take(tick, events.data1[row], payloadOf(events, row), offset);
    }
  }

  const words = readWords(document, timeline, context);
  conductor.omit('text events in the course of the song', words.omitted);
  conductor.omit('lyrics of further voices', words.otherVoices);
  conductor.omit('chunks of unknown types', document.chunks.filter(({ kind }) => kind === 'alien').length);
  const timing = conductor.timing(header);
  const played = performance.finish(
    lastHeldTick(document, timeline, timing.timing),
    Math.ceil(timing.timing.ticksPerQuarter / 4),
  );
  const song = createSong({
    ...timing,
    ...played,
    parts: describedParts(played.parts, words, conductor.melodyChannels),
    timeSignatures: conductor.timeSignatures,
    keySignatures: conductor.keySignatures,
    chords: conductor.chords.length > 0 ? conductor.chords : words.chords,
    marks: [...words.marks, ...conductor.marks].sort((a, b) => a.tick - b.tick),
    lyrics: words.lyrics,
    metadata: words.metadata,
    rights: words.rights,
    omissions: conductor.omissions,
    endTick: timeline.endTick,
  });
  return withPlayedRange(song, words);
}
