import { Controller, parameterSelection, Rpn } from '../../song/controllers.js';
import { EventKind, gmInstrument, isAudible, masterVolumeOf } from '../../song/index.js';
import type { SmafContext } from '../codes.js';
import { streamOfKey } from '../conventions.js';
import { smafChunks, smafGroup, type SmafScoreTrack } from '../document.js';
import type { MobileChip, SmafMessage } from '../exclusive/messages.js';
import type { SmafEventOf } from '../sequence/events.js';
import { smafSetupMessages } from './handy-voices.js';
import { MobileVoices } from './mobile-voices.js';
import { ChannelBuilder, HOST_EVENTS, type SongBuilder, UNKNOWN_MESSAGES } from '../../song/song-builder.js';
import { traitsOf } from './traits.js';
import { Streams } from './streams.js';
import type { Timeline } from './timeline.js';

/** The velocity of a channel's notes until one states its own. */
const DEFAULT_VELOCITIES: Readonly<Record<MobileChip, number>> = { ma3: 64, ma5: 100, ma7: 100 };

/** The MA-5 sets the bend range with this one controller, in semitones. */
const MA5_BEND_RANGE = 15;

interface Channel {
  part: ChannelBuilder;
  bankMsb: number;
  bankLsb: number;
  velocity: number;
  /** Mono or poly mode can be chosen only once, and only before the first note. */
  modeFixed: boolean;
}

/** The channel whose notes start speech instead of music. */
function speechChannelOf(song: SongBuilder, track: SmafScoreTrack, context: SmafContext): number | undefined {
  const speech = smafGroup(track, 'Mthv');
  const scripts = smafChunks(smafGroup(speech, 'Mhsc'), 'speechScript').length;
  if (scripts === 0) return undefined;
  const message = `The file has ${scripts} scripts of synthesized speech (HV), which is not rendered or converted`;
  context.diagnostics.report('warning', 'smaf-speech', speech?.offset ?? 0, message);
  song.omit('speech scripts', scripts);
  return smafChunks(speech, 'tagList')
    .at(0)
    ?.items.find(({ tag }) => tag === 'CH')?.value[0];
}

/** Whether a channel's volume is set to 0 before its first note and never raised: all it can do is drive the motor. */
function isMuted(track: SmafScoreTrack, channel: number): boolean {
  let muted = false;
  for (const event of smafChunks(track, 'sequence').at(0)?.events ?? []) {
    if (event.type === 'note' && event.channel === channel && !muted) return false;
    if (event.type !== 'control' || event.channel !== channel || event.controller !== Controller.Volume) continue;
    if (event.value > 0) return false;
    muted = true;
  }
  return muted;
}

/** Plays a Mobile Standard or MA-7 score track. */
export class MobilePlayer {
  private readonly voices: MobileVoices;
  private readonly streams: Streams;
  private readonly channels: Channel[];
  private readonly speechChannel?: number;

  constructor(
    private readonly song: SongBuilder,
    private readonly track: SmafScoreTrack,
    private readonly chip: MobileChip,
    private readonly context: SmafContext,
  ) {
    this.voices = new MobileVoices(song, track, chip, context);
    this.streams = new Streams(song, track, context);
    this.speechChannel = speechChannelOf(song, track, context);
    this.channels = track.channels.map((status, number) => {
      const role = number === this.speechChannel ? 'speech' : status.vibration && isMuted(track, number) && 'vibrator';
      const first = role ? gmInstrument(0, role) : this.voices.instrument(number, 0, 0, 0);
      const part = new ChannelBuilder(song, first, traitsOf(number, status));
      return { part, bankMsb: 0, bankLsb: 0, velocity: DEFAULT_VELOCITIES[chip], modeFixed: false };
    });
  }

  play({ events, times, gateMs }: Timeline): void {
    this.song.omit(UNKNOWN_MESSAGES, smafSetupMessages(this.track).filter(({ type }) => type === 'unknown').length);
    events.forEach((event, index) => {
      const ms = times[index];
      switch (event.type) {
        case 'note':
          return this.playNote(ms, event, gateMs);
        case 'control':
          return this.playControl(this.channels[event.channel], ms, event.controller & 0x7f, event.value & 0x7f);
        case 'program':
          return this.playProgram(event);
        case 'pitchBend':
          return this.channels[event.channel].part.add(
            ms,
            EventKind.PitchBend,
            ((event.high & 0x7f) << 7) | (event.low & 0x7f),
          );
        case 'exclusive':
          return this.playMessage(ms, event.message);
        case 'meta':
          return this.reportMeta(ms);
        case 'reserved':
          // On the speech channel, Dn picks a script.
          if ((event.bytes[0] & 15) !== this.speechChannel) this.song.omit(UNKNOWN_MESSAGES);
          return;
      }
    });
  }

  private playNote(ms: number, event: SmafEventOf<'note'>, gateMs: number): void {
    const channel = this.channels[event.channel];
    channel.velocity = (event.velocity ?? channel.velocity) & 0x7f;
    channel.modeFixed = true;
    const { part, velocity } = channel;
    const [key, duration] = [event.key & 0x7f, event.gate * gateMs];
    if (duration === 0 || velocity === 0) return;
    const stream = part.instrument.role === 'drums' ? streamOfKey(key) : undefined;
    if (stream === undefined) part.note(ms, key, velocity, duration);
    else for (const clip of this.streams.clipsOf(stream)) part.clip(ms, clip, velocity, duration);
  }

  private playProgram({ channel: number, program }: SmafEventOf<'program'>): void {
    const { part, bankMsb, bankLsb } = this.channels[number];
    if (isAudible(part.instrument.role))
      part.instrument = this.voices.instrument(number, bankMsb, bankLsb, program & 0x7f);
  }

  private playControl(channel: Channel, ms: number, controller: number, value: number): void {
    if (controller === Controller.BankMsb) {
      channel.bankMsb = value;
    } else if (controller === Controller.BankLsb) {
      channel.bankLsb = value;
    } else if (controller === MA5_BEND_RANGE && this.chip === 'ma5') {
      for (const selection of parameterSelection(Rpn.BendRange)) this.playControl(channel, ms, ...selection);
      this.playControl(channel, ms, Controller.DataMsb, value);
    } else if (controller === Controller.Mono || controller === Controller.Poly) {
      const isMono = controller === Controller.Mono && value === 1;
      if (isMono && !channel.modeFixed) channel.part.traits.legato = true;
      channel.modeFixed ||= isMono || controller === Controller.Poly;
    } else {
      if (controller === Controller.ResetControllers) channel.velocity = DEFAULT_VELOCITIES[this.chip];
      if (channel.part.instrument.role !== 'vibrator') channel.part.control(ms, controller, value);
    }
  }

  private playMessage(ms: number, message: SmafMessage): void {
    if (message.type === 'masterVolume')
      this.song.addMessage(ms, { type: 'masterVolume', value: masterVolumeOf(message.value & 0x7f) });
    else if (message.type === 'streamPan') this.streams.pan(message);
    else if (message.type === 'streamPair') this.streams.pair(message);
    else if (message.type === 'hostEvent') this.song.omit(HOST_EVENTS);
    else if (!('chip' in message)) this.song.omit(UNKNOWN_MESSAGES);
  }

  private reportMeta(ms: number): void {
    const offset = smafChunks(this.track, 'sequence')[0].offset ?? 0;
    this.context.diagnostics.report(
      'warning',
      'smaf-irregular-event',
      offset,
      `An SMF meta event at ${ms} ms is ignored`,
    );
    this.song.omit('SMF meta events');
  }
}
