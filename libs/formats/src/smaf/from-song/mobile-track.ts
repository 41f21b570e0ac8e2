import { CHANNEL_RESET, Controller } from '../../song/controllers.js';
import { EventKind, eventsOf, isAudible, LEVEL_LAWS, type Part, type Song, type SongEvent } from '../../song/index.js';
import type { SmafLosses } from '../codes.js';
import { Bank, keyOfStream } from '../conventions.js';
import { numberedId, type SmafChunk, type SmafScoreTrack } from '../document.js';
import type { SmafMessage } from '../exclusive/messages.js';
import { SMAF_TRACK_NUMBERS } from '../generation.js';
import { StreamPanMode } from '../to-song/streams.js';
import { FormatType } from '../track-headers.js';
import { assignChannels, channelStatusOf, dropEvents, dropMessage, SCORE_CHANNELS } from './channels.js';
import { MobileSetup, type Patch, type Selection } from './mobile-setup.js';
import { type Schedule, TIME_BASE } from './schedule.js';
import { SequenceBuilder, setupChunk } from './sequence-builder.js';
import { streamGroup, WaveNumbers } from './stream-table.js';
import { chipVoiceOf } from './voice-choice.js';

const MAX_RESERVED_STREAMS = 2;
const NO_RPN = 127;

interface Channel {
  number: number;
  part: Part;
  instrument: number;
  patch?: Patch;
  velocity?: number;
  hasControls?: boolean;
  hasRpn?: boolean;
  newest?: { note: { gate: number }; tick: number; songEnd: number };
}

/** Writes a song as the score track of an MA-3 or an MA-5. Its levels must already be that chip's. */
export class MobileTrackWriter {
  private readonly sequence = new SequenceBuilder('Mtsq', 'mobile');
  private readonly setup: MobileSetup;
  private readonly streams: WaveNumbers;
  private readonly streamPans = new Map<number, number | undefined>();
  private readonly channels: Channel[];
  private masterVolume?: number;
  private filterChannel?: number;
  private streamEnds: number[] = [];
  private streamsAtOnce = 0;

  constructor(
    private readonly song: Song,
    private readonly chip: 'ma3' | 'ma5',
    private readonly schedule: Schedule,
    private readonly losses: SmafLosses,
  ) {
    this.setup = new MobileSetup(chip, losses);
    this.streams = new WaveNumbers(chip === 'ma5' ? 2 : 1);
    this.channels = assignChannels(song.parts).map((number, index) => {
      return { number, part: song.parts[index], instrument: song.parts[index].instrument };
    });
  }

  write(compress: boolean): SmafScoreTrack {
    const { chip, schedule } = this;
    this.writeOpening();
    for (const event of eventsOf(this.song.events)) this.writeEvent(event, schedule.tickOf(event.tick));
    const setup: SmafMessage[] = [
      ...(chip === 'ma3' ? [{ type: 'reset', chip } as const] : []),
      ...this.setup.messages(),
      ...(this.filterChannel === undefined
        ? []
        : [{ type: 'filterChannel', chip, channel: this.filterChannel } as const]),
      { type: 'streamReserve', chip, streams: Math.min(MAX_RESERVED_STREAMS, this.streamsAtOnce) },
    ];
    // The MA-5 keeps its start and stop points outside the track.
    const played =
      chip === 'ma3' ? this.sequence.finishWithSeekInfo('MspI', schedule) : [this.sequence.finish(schedule.end)];
    const chunks: SmafChunk[] = [
      ...played.filter(({ kind }) => kind === 'seekInfo'),
      setupChunk('mobile', setup),
      ...played.flatMap((chunk) => (chunk.kind === 'sequence' ? [compress ? { ...chunk, huffman: {} } : chunk] : [])),
      ...(this.streamsAtOnce > 0 ? [streamGroup(this.streams)] : []),
    ];
    return {
      kind: 'scoreTrack',
      id: numberedId('MTR', SMAF_TRACK_NUMBERS[chip]),
      formatType: compress ? FormatType.compressed : FormatType.mobile,
      sequenceType: 0,
      durationBase: TIME_BASE,
      gateBase: TIME_BASE,
      channels: Array.from({ length: SCORE_CHANNELS }, (_, number) =>
        channelStatusOf(this.channels.find((channel) => channel.number === number)?.part),
      ),
      chunks,
    };
  }

  /** The master volume comes first, as in every real file; where the song sets none, it is the chip's default. */
  private writeOpening(): void {
    const { events, messages } = this.song;
    const first = events.kind[0] === EventKind.Message && events.tick[0] === 0 ? messages[events.data1[0]] : undefined;
    this.setMasterVolume(0, first?.type === 'masterVolume' ? first.value : LEVEL_LAWS[this.chip].defaultMasterVolume);
    for (const channel of this.channels) {
      if (channel.part.role === 'vibrator') this.control(0, channel, Controller.Volume, 0);
      if (channel.part.role === 'melodic' && channel.part.legato) this.control(0, channel, Controller.Mono, 1);
    }
  }

  private writeEvent(event: SongEvent, tick: number): void {
    if (event.kind === EventKind.Message) return this.writeMessage(event, tick);
    const channel = this.channels[event.part];
    if (event.kind === EventKind.Instrument) channel.instrument = event.data1;
    else if (event.kind === EventKind.Note) this.writeNote(event, tick, channel);
    else if (event.kind === EventKind.Clip) this.writeClip(event, tick, channel);
    else if (!isAudible(channel.part.role)) return;
    else if (event.kind === EventKind.Control) this.writeControl(event, tick, channel);
    else if (event.kind !== EventKind.PitchBend) dropEvents('Pressure messages', this.losses);
    else {
      this.sequence.add(tick, {
        type: 'pitchBend',
        channel: channel.number,
        low: event.data1 & 0x7f,
        high: event.data1 >> 7,
      });
      channel.hasControls = true;
    }
  }

  private writeMessage({ data1 }: SongEvent, tick: number): void {
    const message = this.song.messages[data1];
    if (message.type === 'masterVolume') return this.setMasterVolume(tick, message.value);
    if (message.type !== 'reset') return dropMessage(message.type, this.losses);
    for (const channel of this.channels.filter(({ hasControls }) => hasControls)) {
      for (const [controller, value] of CHANNEL_RESET) this.control(tick, channel, controller, value);
      channel.hasControls = false;
    }
  }

  private setMasterVolume(tick: number, fourteenBit: number): void {
    const value = fourteenBit >> 7;
    if (value !== this.masterVolume) this.send(tick, { type: 'masterVolume', chip: this.chip, value });
    this.masterVolume = value;
  }

  private writeControl({ data1: controller, data2: value }: SongEvent, tick: number, channel: Channel): void {
    // The chip knows no NRPN, and would take the data that follows one for its bend range.
    if ((controller === Controller.NrpnMsb || controller === Controller.NrpnLsb) && channel.hasRpn) {
      for (const half of [Controller.RpnMsb, Controller.RpnLsb]) this.control(tick, channel, half, NO_RPN);
      channel.hasRpn = false;
    }
    channel.hasRpn ||= (controller === Controller.RpnMsb || controller === Controller.RpnLsb) && value !== NO_RPN;
    channel.hasControls = true;
    this.control(tick, channel, controller, value);
  }

  private writeNote(event: SongEvent, tick: number, channel: Channel): void {
    const instrument = this.song.instruments[channel.instrument];
    const { role } = instrument;
    if (role === 'speech' || (role === 'vibrator') !== (channel.part.role === 'vibrator')) {
      const problem = 'Notes were dropped from a channel that both vibrates and sounds';
      if (role !== 'speech') this.losses.add('smaf-notes-dropped', problem);
      return;
    }
    if (chipVoiceOf(instrument, event.data1, event.data2)?.filter) this.claimFilter(channel);
    const kit = channel.patch?.bankMsb === Bank.drums ? channel.patch.program : undefined;
    const selection = this.setup.select(instrument, event.data1, event.data2, kit);
    if (selection) this.strike(event, tick, channel, selection);
    else
      this.losses.add(
        'smaf-notes-dropped',
        'Drums below key 13 or above key 91 were dropped: those keys start streams',
      );
  }

  private claimFilter({ number }: Channel): void {
    if (this.chip === 'ma5') this.filterChannel ??= number;
    if (number !== this.filterChannel) this.losses.add('smaf-filter-dropped', 'Notes play without their filter');
  }

  private writeClip(event: SongEvent, tick: number, channel: Channel): void {
    const { wave, pan } = this.song.clips[event.data1];
    const stream = this.streams.numberOf(wave);
    if (!stream) return this.losses.add('smaf-clips-dropped', 'Recordings that no stream can hold were dropped');
    if (pan !== this.streamPans.get(stream)) {
      const mode = pan === undefined ? StreamPanMode.followChannel : StreamPanMode.set;
      this.send(tick, { type: 'streamPan', chip: this.chip, stream, mode, pan: Math.round(pan ?? 64) });
      this.streamPans.set(stream, pan);
    }
    const patch =
      channel.patch?.bankMsb === Bank.drums ? channel.patch : { bankMsb: Bank.drums, bankLsb: 0, program: 0 };
    const gate = this.strike(event, tick, channel, { ...patch, key: keyOfStream(stream) });
    this.streamEnds = [...this.streamEnds.filter((end) => end > tick).slice(-MAX_RESERVED_STREAMS), tick + gate];
    this.streamsAtOnce = Math.max(this.streamsAtOnce, this.streamEnds.length);
  }

  /** Returns the gate. */
  private strike(event: SongEvent, tick: number, channel: Channel, selection: Selection): number {
    const { number, newest } = channel;
    this.selectPatch(tick, channel, selection);
    if (newest && channel.part.legato) {
      // Rounding must neither make nor break a slur.
      const rest = tick - newest.tick;
      newest.note.gate =
        newest.songEnd > event.tick
          ? Math.max(newest.note.gate, rest + 1)
          : Math.max(1, Math.min(newest.note.gate, rest));
    }
    const songEnd = event.tick + event.duration;
    const gate = Math.max(1, this.schedule.tickOf(songEnd) - tick);
    const velocity = event.data2 === channel.velocity ? undefined : event.data2;
    const note = this.sequence.add(tick, { type: 'note', channel: number, key: selection.key, velocity, gate });
    channel.velocity = event.data2;
    channel.newest = { note, tick, songEnd };
    return gate;
  }

  private selectPatch(tick: number, channel: Channel, wanted: Patch): void {
    const { patch } = channel;
    const [newMsb, newLsb] = [patch?.bankMsb !== wanted.bankMsb, patch?.bankLsb !== wanted.bankLsb];
    if (newMsb) this.control(tick, channel, Controller.BankMsb, wanted.bankMsb);
    if (newLsb) this.control(tick, channel, Controller.BankLsb, wanted.bankLsb);
    if (newMsb || newLsb || patch?.program !== wanted.program) {
      this.sequence.add(tick, { type: 'program', channel: channel.number, program: wanted.program });
    }
    channel.patch = wanted;
  }

  private control(tick: number, channel: Channel, controller: number, value: number): void {
    if (controller === Controller.ResetControllers) channel.velocity = undefined;
    this.sequence.add(tick, { type: 'control', channel: channel.number, controller, value });
  }

  private send(tick: number, message: SmafMessage): void {
    this.sequence.add(tick, { type: 'exclusive', message });
  }
}
