import { Controller } from '../song/controllers.js';
import { gmInstrument } from '../song/instrument.js';
import { cached } from '../song/collections.js';
import { ChannelBuilder, type SongBuilder } from '../song/song-builder.js';
import type { Clock } from '../song/timing.js';
import type { AudioClip } from '../song/wave.js';
import type { MfiContext } from './codes.js';
import {
  MFI_TRACKS,
  MfiCommand,
  mfiCommandOf,
  type MfiDocument,
  type MfiEvent,
  type MfiMessage,
  Status,
  VOICES_PER_TRACK,
} from './document.js';
import type { TimedEvent } from './timeline.js';
import { decodeStoredWave, type StoredWave, waveInAdat, type WaveOrder, waveOrderOf } from './waves.js';

const FIRST_WAVE_CHANNEL = MFI_TRACKS * VOICES_PER_TRACK;
const NO_INSTRUMENT = gmInstrument(0);

const slotOf = ({ family, number }: Pick<WaveOrder, 'family' | 'number'>): string => `${family} ${number}`;

/** Plays the waves of a file as clips, on parts of their own. */
export class WavePlayer {
  private readonly orders = new Map<MfiEvent, WaveOrder>();
  private readonly slots = new Map<string, StoredWave>();
  private readonly clips = new Map<StoredWave, AudioClip | undefined>();
  private readonly channels = new Map<number, ChannelBuilder>();
  private readonly sounding = new Map<string, { row: number; end: number }>();
  private readonly unplayed = new Map<string, number>();
  /** A file may hold the same sound for several makers' handsets. The first that can be decoded is played. */
  private maker?: string;

  constructor(
    document: MfiDocument,
    stored: readonly TimedEvent[],
    private readonly song: SongBuilder,
    private readonly clock: Clock,
    private readonly context: MfiContext,
  ) {
    const chunks = document.body.flatMap((chunk) => (chunk.id === 'adat' && 'data' in chunk ? [chunk] : []));
    chunks.forEach((chunk, number) => this.slots.set(slotOf({ family: 'adat', number }), waveInAdat(chunk)));
    // A wave starts to play at its first packet, so its later ones are gathered beforehand.
    const latest = new Map<string, StoredWave>();
    for (const { event } of stored) {
      const isOurs =
        event.kind === 'message' && (event.status === Status.Audio || mfiCommandOf(event) === MfiCommand.Maker);
      const order = isOurs ? waveOrderOf(event) : undefined;
      if (!order) continue;
      this.orders.set(event, order);
      if (order.store && order.continues) latest.get(slotOf(order))?.pieces.push(...order.store.pieces);
      else if (order.store) latest.set(slotOf(order), order.store);
    }
  }

  /** False if the message is not about waves. */
  take(message: MfiMessage, tick: number, track: number): boolean {
    const order = this.orders.get(message);
    if (!order) return false;
    const channel = this.channelOf(VOICES_PER_TRACK * track + order.voice);
    if (order.store && !order.continues) this.slots.set(slotOf(order), order.store);
    if (order.stop || order.play) this.stop(`${channel.traits.channel} ${slotOf(order)}`, tick);
    if (order.play) this.play(order, channel, tick, message.offset);
    if (order.volume !== undefined) channel.control(tick, Controller.Volume, order.volume);
    if (order.pan !== undefined) channel.control(tick, Controller.Pan, order.pan);
    return true;
  }

  /** Reports the waves that stayed silent, and gives their number. */
  finish(): number {
    for (const [slot, offset] of this.unplayed) {
      const why = this.slots.has(slot) ? 'is in a coding that is not published' : 'is not in the file';
      this.context.diagnostics.report(
        'warning',
        'mfi-wave-not-played',
        offset,
        `Wave ${slot.split(' ').at(-1)} ${why}`,
      );
    }
    this.song.omit('waves that cannot be played', this.unplayed.size);
    return this.unplayed.size;
  }

  private channelOf(number: number): ChannelBuilder {
    return cached(this.channels, number, () => {
      const channel = new ChannelBuilder(this.song, NO_INSTRUMENT, { channel: FIRST_WAVE_CHANNEL + number });
      channel.control(0, Controller.Volume, 127);
      return channel;
    });
  }

  private stop(name: string, tick: number): void {
    const clip = this.sounding.get(name);
    if (clip && clip.end > tick) this.song.events.setDuration(clip.row, tick - this.song.events.tickOf(clip.row));
    this.sounding.delete(name);
  }

  private play(order: WaveOrder, channel: ChannelBuilder, tick: number, offset: number): void {
    const isMakers = order.family !== 'adat';
    if (isMakers && (this.maker ?? order.family) !== order.family) return;
    const stored = this.slots.get(slotOf(order));
    const clip =
      stored &&
      cached(this.clips, stored, () => {
        const wave = decodeStoredWave(stored, offset, this.context);
        return wave && { wave };
      });
    if (!clip) return void this.unplayed.set(slotOf(order), offset);
    if (isMakers) this.maker = order.family;
    const end = Math.ceil(this.clock.tickAt(this.clock.msAt(tick) + (1000 * clip.wave.frames) / clip.wave.sampleRate));
    const row = channel.clip(tick, clip, order.play ?? 0, end - tick);
    this.sounding.set(`${channel.traits.channel} ${slotOf(order)}`, { row, end });
  }
}
