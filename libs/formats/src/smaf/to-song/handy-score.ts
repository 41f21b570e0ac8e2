import { Controller } from '../../song/controllers.js';
import { EventKind, gmInstrument } from '../../song/index.js';
import { HANDY_BASE_KEY } from '../conventions.js';
import { smafChunkNumber, type SmafPhraseTrack, type SmafScoreTrack } from '../document.js';
import type { DirectPitchMessage, SmafMessage } from '../exclusive/messages.js';
import type { SmafEvent } from '../sequence/events.js';
import { HandyControl, handyControlValue } from '../sequence/handy.js';
import { HandyChannel } from './handy-channel.js';
import type { VoiceLookup } from './handy-voices.js';
import { cached } from '../../song/collections.js';
import { ChannelBuilder, HOST_EVENTS, type SongBuilder, UNKNOWN_MESSAGES } from '../../song/song-builder.js';
import { traitsOf } from './traits.js';
import type { Timeline } from './timeline.js';

const CHANNELS_A_TRACK = 4;
const MAX_OCTAVE_SHIFT = 4;

const CONTROLLERS: Readonly<Partial<Record<number, number>>> = {
  [HandyControl.modulation]: Controller.Modulation,
  [HandyControl.volume]: Controller.Volume,
  [HandyControl.pan]: Controller.Pan,
  [HandyControl.expression]: Controller.Expression,
};

export interface HandyTrack {
  track: SmafScoreTrack | SmafPhraseTrack;
  timeline: Timeline;
}

function firstChannelOf({ track }: HandyTrack): number {
  return track.kind === 'phraseTrack' ? 0 : CHANNELS_A_TRACK * Math.max(0, smafChunkNumber(track) - 1);
}

/** Plays a volume, pan, expression, modulation or pitch bend, which score and audio tracks share. */
export function playHandyControl(part: ChannelBuilder, ms: number, control: number, value: number): void {
  if (value > 127) return;
  const controller = CONTROLLERS[control];
  if (controller !== undefined) part.control(ms, controller, value);
  else if (control === HandyControl.pitchBend) part.add(ms, EventKind.PitchBend, value << 7);
}

function completesPair(first: DirectPitchMessage, next: SmafEvent | undefined): boolean {
  if (next?.type !== 'exclusive' || next.delta > 0 || next.message.type !== 'directPitch') return false;
  return next.message.channel === first.channel && next.message.half !== first.half;
}

/** Plays the Handy Phone Standard score tracks of a file, or its phrase. */
export class HandyPlayer {
  private readonly channels = new Map<number, HandyChannel>();
  private readonly fallback = gmInstrument(0);
  /** The second halves of direct-pitch pairs that have begun. */
  private readonly awaited = new Set<SmafEvent | undefined>();
  private readonly isPhrase: boolean;

  constructor(
    private readonly song: SongBuilder,
    private readonly tracks: readonly HandyTrack[],
    private readonly voices: VoiceLookup,
    private readonly litChannels: readonly number[],
  ) {
    this.isPhrase = tracks.some(({ track }) => track.kind === 'phraseTrack');
  }

  /** Tracks are merged by time, because a direct-pitch message may reach a channel of another track. */
  play(endMs: number): void {
    const steps = this.tracks.flatMap((track) => track.timeline.times.map((ms, index) => ({ track, ms, index })));
    for (const { track, ms, index } of steps.sort((a, b) => a.ms - b.ms)) this.playEvent(track, ms, index);
    for (const channel of this.channels.values()) channel.finish(endMs);
  }

  private channel(number: number): HandyChannel {
    return cached(this.channels, number, () => {
      const { track } =
        this.tracks.find((owner) => firstChannelOf(owner) === number - (number % CHANNELS_A_TRACK)) ?? {};
      const status = track?.kind === 'scoreTrack' ? track.channels[number % CHANNELS_A_TRACK] : undefined;
      const traits = {
        ...traitsOf(number, status),
        legato: true,
        ...(this.litChannels.includes(number) && { lights: true }),
      };
      return new HandyChannel(this.song, new ChannelBuilder(this.song, this.voices(0, 0) ?? this.fallback, traits));
    });
  }

  private playEvent(track: HandyTrack, ms: number, index: number): void {
    const { events, gateMs } = track.timeline;
    const event = events[index];
    if (event.type === 'exclusive') return this.playMessage(ms, event, event.message, events.at(index + 1));
    if (event.type === 'hostEvent') return this.song.omit(HOST_EVENTS);
    if (event.type === 'reserved') return this.song.omit(UNKNOWN_MESSAGES);
    if (!('channel' in event)) return;
    const channel = this.channel(firstChannelOf(track) + event.channel);
    if (event.type === 'handyNote' && event.gate > 0) {
      channel.note(ms, HANDY_BASE_KEY + 12 * (event.octave + channel.octaveShift) + event.note, event.gate * gateMs);
    } else if (event.type === 'handyControl' || event.type === 'shortControl') {
      const value = handyControlValue(event);
      if (value !== undefined) this.playControl(channel, ms, event.control, value);
    }
  }

  private playControl(channel: HandyChannel, ms: number, control: number, value: number): void {
    if (control === HandyControl.bank) {
      channel.bank = value;
    } else if (control === HandyControl.program) {
      const instrument = this.voices(channel.bank, value & 0x7f);
      channel.part.instrument = instrument ?? this.fallback;
      if (!instrument) channel.bank = 0;
    } else if (control === HandyControl.octaveShift) {
      const octaves = value & 0x7f;
      if (octaves <= MAX_OCTAVE_SHIFT && value !== 0x80) channel.octaveShift = value & 0x80 ? -octaves : octaves;
    } else {
      // In a phrase, expression belongs to the application, and its events set the volume.
      const isVolume = this.isPhrase && control === HandyControl.expression;
      playHandyControl(channel.part, ms, isVolume ? HandyControl.volume : control, value);
    }
  }

  private playMessage(ms: number, event: SmafEvent, message: SmafMessage, next: SmafEvent | undefined): void {
    if (message.type === 'directPitch') {
      const channel = this.channel(this.isPhrase ? message.channel & 3 : message.channel);
      channel.register[message.half] = message.value;
      if (!this.awaited.delete(event) && completesPair(message, next)) this.awaited.add(next);
      else channel.applyRegister(ms);
    } else if (message.type === 'bendRange') {
      const { part } = this.channel(message.channel & 3);
      part.control(ms, Controller.RpnMsb, 0);
      part.control(ms, Controller.RpnLsb, 0);
      part.control(ms, Controller.DataMsb, Math.min(24, message.semitones));
    } else {
      this.song.omit(UNKNOWN_MESSAGES);
    }
  }
}
