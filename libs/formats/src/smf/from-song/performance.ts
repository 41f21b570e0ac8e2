import { encodeExclusive } from '../../midi/exclusive/exclusive.js';
import { CHANNELS_PER_PORT, Status } from '../../midi/messages.js';
import { EventKind, eventsOf, type SongEvent } from '../../song/events.js';
import type { SongMessage } from '../../song/messages.js';
import type { Song } from '../../song/song.js';
import type { PatchAddress } from '../bank-rules.js';
import type { SmfLosses } from '../codes.js';
import type { TrackDraft } from '../draft.js';
import { ChannelWriter, type RoleSwitch } from './channel-writer.js';
import { exclusivesFor } from './messages.js';

/** Where a bank that goes with the SMF has the song's own sounds. */
export interface BakedSounds {
  /** By index into `song.instruments`. Notes keep their keys. */
  instruments: ReadonlyMap<number, PatchAddress>;
}

/** Where everything goes: the track and channel of each part that has one, and the track for each port's exclusives. */
export interface Placement {
  slots: ReadonlyMap<number, number>;
  trackOf(part: number): TrackDraft;
  portTracks: readonly TrackDraft[];
}

/** Writes a song's events as channel messages and exclusives. */
export class PerformanceWriter {
  private readonly channels = new Map<number, ChannelWriter>();
  private readonly instruments: number[];
  /** Parts whose channel has their instrument selected. */
  private readonly ready = new Set<number>();
  private readonly replaced = new Set<number>();
  private readonly usualSwitch: RoleSwitch;

  constructor(
    private readonly song: Song,
    private readonly placement: Placement,
    private readonly options: { baked?: BakedSounds; patchPrefix?: boolean },
    private readonly losses: SmfLosses,
  ) {
    const isMobile = options.baked !== undefined || song.messages.some(({ type }) => type === 'polyphony');
    this.usualSwitch = isMobile ? 'gm2' : 'any';
    this.instruments = song.parts.map(({ instrument }) => instrument);
    for (const [part, slot] of placement.slots) {
      this.channels.set(part, new ChannelWriter(placement.trackOf(part), slot % CHANNELS_PER_PORT, this.usualSwitch));
    }
  }

  write(): void {
    for (const event of eventsOf(this.song.events)) {
      if (event.kind === EventKind.Message) this.message(event.tick, this.song.messages[event.data1]);
      else this.partEvent(event);
    }
    const message = "Instruments of the file's own play as General MIDI programs";
    this.losses.add('voices-replaced', message, this.replaced.size);
  }

  private partEvent(event: SongEvent): void {
    const { tick, kind, part, data1, data2 } = event;
    const channel = this.channels.get(part);
    if (kind === EventKind.Instrument) {
      this.instruments[part] = data1;
      this.ready.delete(part);
    }
    if (!channel) return;
    if (!this.ready.has(part)) this.selectInstrument(tick, part, channel);
    switch (kind) {
      case EventKind.Note:
        return this.note(event, channel);
      case EventKind.Control:
        return channel.send(tick, Status.Control, data1, data2);
      case EventKind.PitchBend:
        return channel.send(tick, Status.PitchBend, data1 & 0x7f, data1 >> 7);
      case EventKind.ChannelPressure:
        return channel.send(tick, Status.ChannelPressure, data1);
      case EventKind.KeyPressure:
        return channel.send(tick, Status.KeyPressure, data1, data2);
    }
  }

  private selectInstrument(tick: number, part: number, channel: ChannelWriter): void {
    const index = this.instruments[part];
    const address = this.options.baked?.instruments.get(index);
    if (address) channel.select(tick, address);
    else channel.selectBuiltIn(tick, this.song.instruments[index]);
    this.ready.add(part);
  }

  private note({ tick, part, data1, data2, duration }: SongEvent, channel: ChannelWriter): void {
    const index = this.instruments[part];
    const { role, zones, drumKey } = this.song.instruments[index];
    if (role === 'speech') return;
    const isBaked = this.options.baked?.instruments.has(index);
    if (!isBaked && zones.length > 0) this.replaced.add(index);
    channel.note(tick, Math.max(0, Math.min(127, isBaked ? data1 : (drumKey ?? data1))), data2, duration);
  }

  private message(tick: number, message: SongMessage): void {
    if (message.type === 'exclusive' && message.bytes.some((byte) => byte > 0x7f)) {
      return this.losses.add('exclusives-dropped', 'Exclusives with eight-bit data cannot be sent over MIDI');
    }
    if (message.type === 'reset') {
      // RP-031 3.1: no track may be moved to another synthesizer.
      if (this.options.patchPrefix && message.standard.startsWith('gm')) return;
      const { standard } = message;
      for (const channel of this.channels.values()) {
        channel.reset(standard === 'gm' || standard === 'gm-off' ? this.usualSwitch : standard);
      }
      this.ready.clear();
    }
    const { portTracks, slots } = this.placement;
    portTracks.slice(0, message.type === 'exclusive' ? 1 : undefined).forEach((track, port) => {
      const channelOf = (part: number): number | undefined =>
        Math.floor((slots.get(part) ?? -1) / CHANNELS_PER_PORT) === port ? this.channels.get(part)?.channel : undefined;
      for (const exclusive of exclusivesFor(message, channelOf)) track.exclusive(tick, encodeExclusive(exclusive));
    });
  }
}
