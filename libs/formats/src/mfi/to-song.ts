import { FormatError } from '../core/errors.js';
import type { Mark } from '../song/annotations.js';
import { EventKind } from '../song/events.js';
import { gmInstrument, type Instrument, type Role } from '../song/instrument.js';
import { masterVolumeOf } from '../song/levels.js';
import type { SongMessage } from '../song/messages.js';
import { cached } from '../song/collections.js';
import { SongBuilder, UNKNOWN_MESSAGES } from '../song/song-builder.js';
import { createSong, lastTickOf, type Song } from '../song/song.js';
import { Clock } from '../song/timing.js';
import { MfiChannel } from './channel.js';
import type { MfiContext } from './codes.js';
import { MfiCommand, mfiCommandOf, type MfiDocument, type MfiMessage, VOICES_PER_TRACK } from './document.js';
import { metadataOf, rightsOf } from './header.js';
import { loopPointOf, mergedEvents, type MfiTiming, type TimedEvent, timingOf, withLoopsPlayed } from './timeline.js';
import { WavePlayer } from './wave-player.js';

/** Commands whose work is done once the events have their times. */
const TIMING: readonly number[] = [
  MfiCommand.Tempo,
  MfiCommand.TempoChange,
  MfiCommand.Wait,
  MfiCommand.Nop,
  MfiCommand.EndOfTrack,
];
const NO_TUNING = 0x40;

const MASTER_MESSAGES: Readonly<Partial<Record<number, (value: number) => SongMessage>>> = {
  [MfiCommand.MasterVolume]: (value) => ({ type: 'masterVolume', value: masterVolumeOf(value) }),
  [MfiCommand.MasterBalance]: (value) => ({ type: 'masterBalance', value: value << 7 }),
  [MfiCommand.MasterTuning]: (value) => ({
    type: 'masterTuning',
    range: 'coarse',
    cents: 100 * Math.max(-12, Math.min(12, value - NO_TUNING)),
  }),
};

/** Whether a maker's message defines an FM or wavetable voice. */
function definesVoice([maker, first, second, third]: Uint8Array): boolean {
  const isNecs = first === 0xf0 ? (second & 15) === 1 : first === 0x01 && second === 0xf0 && third >= 3 && third <= 8;
  return (maker === 0x11 && isNecs) || (maker === 0x21 && first === 0x01) || (first & 0x7c) === 0x10;
}

/** NEC's overall gain and count of streams only make room in the chip. */
function setsUpStreams([maker, first, second]: Uint8Array): boolean {
  return maker === 0x11 && first === 0x01 && second === 0xf3;
}

class MfiPlayer {
  readonly marks: Mark[] = [];
  private readonly channels = new Map<number, MfiChannel>();
  /** The voices that were sent to another channel than their own. */
  private readonly routes = new Map<number, number>();
  private readonly instruments = new Map<string, Instrument>();
  private resetTick = 0;

  constructor(
    private readonly song: SongBuilder,
    private readonly waves: WavePlayer,
    private readonly time: MfiTiming,
    private readonly context: MfiContext,
  ) {}

  take({ tick: ownTick, track, event }: TimedEvent): void {
    const tick = this.time.songTick(ownTick);
    if (event.kind === 'note') {
      return this.channelOf(VOICES_PER_TRACK * track + event.voice).note(
        event,
        tick,
        this.time.songTick(ownTick + event.gate),
      );
    }
    const command = mfiCommandOf(event) ?? -1;
    if (TIMING.includes(command) || this.waves.take(event, tick, track)) return;
    if (command < MfiCommand.Program || command > MfiCommand.Modulation) return this.takeGlobal(command, event, tick);
    const [voice, value] = [VOICES_PER_TRACK * track + (event.data[0] >> 6), event.data[0] & 0x3f];
    if (command === MfiCommand.Channel) this.routes.set(voice, value);
    else this.channelOf(voice).set(command, value, tick);
  }

  private takeGlobal(command: number, event: MfiMessage, tick: number): void {
    const [{ song }, [value]] = [this, event.data];
    const master = MASTER_MESSAGES[command];
    if (master) song.addMessage(tick, master(Math.min(127, value)));
    else if (command === MfiCommand.DrumChannel) this.channel((value >> 3) & 15).drums = (value & 7) === 1;
    else if (command === MfiCommand.StopNotes || command === MfiCommand.Reset)
      this.stop(tick, command === MfiCommand.Reset);
    else if (command === MfiCommand.Cue) this.cue(tick, value === 0);
    else if (command === MfiCommand.Loop)
      this.marks.push({ tick, kind: 'marker', name: loopPointOf(event).isEnd ? 'loopEnd' : 'loopStart' });
    else if (command === MfiCommand.Maker && definesVoice(event.data)) {
      this.context.diagnostics.report(
        'info',
        'mfi-voices-ignored',
        event.offset,
        "A voice for one maker's chip is not played",
      );
      song.omit("voices for one maker's chip");
    } else if (command !== MfiCommand.Maker || !setsUpStreams(event.data)) song.omit(UNKNOWN_MESSAGES);
  }

  /** A ringing handset repeats what lies between the cue points. They say nothing where that is the whole song. */
  private cue(tick: number, isStart: boolean): void {
    const isInside = tick > 0 && tick < this.time.endTick;
    const name = isStart ? 'Ring start' : 'Ring end';
    if (isInside && !this.marks.some((mark) => mark.name === name))
      this.marks.push({ tick, kind: 'cue', name, ...(isStart && { chorus: true }) });
  }

  private stop(tick: number, resets: boolean): void {
    if (resets) {
      this.song.addMessage(tick, { type: 'reset', standard: 'gm' });
      this.routes.clear();
      this.resetTick = tick;
    }
    for (const channel of this.channels.values()) {
      channel.stopNotes(tick);
      if (resets) channel.reset(tick);
    }
  }

  private channelOf(voice: number): MfiChannel {
    return this.channel(this.routes.get(voice) ?? voice);
  }

  private channel(number: number): MfiChannel {
    const instrumentFor = (program: number, role: Role): Instrument =>
      cached(this.instruments, `${role} ${program}`, () => gmInstrument(program, role));
    return cached(this.channels, number, () => new MfiChannel(this.song, number, instrumentFor, this.resetTick));
  }
}

export function mfiToSong(document: MfiDocument, context: MfiContext): Song {
  const stored = mergedEvents(document);
  const played = withLoopsPlayed(stored, context);
  const time = timingOf(played, context);
  const song = new SongBuilder();
  const waves = new WavePlayer(document, stored, song, new Clock(time.timing), context);
  const player = new MfiPlayer(song, waves, time, context);
  for (const event of played) player.take(event);
  const silentWaves = waves.finish();
  const built = song.finish();
  if (silentWaves > 0 && !built.events.kind.some((kind) => kind === EventKind.Note || kind === EventKind.Clip)) {
    throw new FormatError(
      'unsupported',
      'The MFi file has no notes, and its waves are missing or in a coding that is not published',
      0,
    );
  }
  return createSong({
    ...built,
    timing: time.timing,
    marks: player.marks.sort((a, b) => a.tick - b.tick),
    metadata: metadataOf(document, context.encoding),
    rights: rightsOf(document),
    endTick: Math.max(time.endTick, lastTickOf(built.events)),
  });
}
