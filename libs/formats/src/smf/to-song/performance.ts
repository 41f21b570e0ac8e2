import { enforceLimit } from '../../core/limits.js';
import { decodeExclusive, encodeExclusive, type Exclusive } from '../../midi/exclusive/exclusive.js';
import { Status } from '../../midi/messages.js';
import type { StreamMessage } from '../../midi/stream.js';
import { CHANNEL_RESET } from '../../song/controllers.js';
import { EventKind, EventTableBuilder } from '../../song/events.js';
import type { SongMessage } from '../../song/messages.js';
import type { Song } from '../../song/song.js';
import type { SmfContext } from '../codes.js';
import { Channel } from './channel.js';
import { meaningOf } from './exclusive-meaning.js';
import { FileReferences } from './file-references.js';
import { setParameters } from './module-parameters.js';
import type { Routing } from './routing.js';
import type { SoundLibrary } from './sound-library.js';

/** Where and when a message was sent. */
export interface Origin {
  row: number;
  tick: number;
  offset: number;
}

/** Receives a file's messages in playing order, and makes the events of its song. */
export class Performance {
  private readonly events: EventTableBuilder;
  private readonly messages: SongMessage[] = [];
  private readonly channels: Channel[];
  private readonly ports: Channel[][] = [[]];
  private readonly activePorts = new Set<number>();
  private readonly files: FileReferences;

  constructor(
    private readonly routing: Routing,
    private readonly library: SoundLibrary,
    private readonly context: SmfContext,
    private readonly options: { capacity: number; ignoresGmModes: boolean },
  ) {
    this.events = new EventTableBuilder(options.capacity);
    this.files = new FileReferences(library, context);
    this.channels = routing.routes.map((route, part) => new Channel(route, part, this.events, library));
    for (const channel of this.channels) (this.ports[channel.route.port] ??= []).push(channel);
  }

  channelMessage(row: number, tick: number, status: number, data1: number, data2: number, offset: number): void {
    const part = this.routing.partOf(row, status & 0x0f);
    if (part < 0) return;
    const channel = this.channels[part];
    if (this.ports.length > 1) this.activePorts.add(channel.route.port);
    channel.receive(tick, status, data1, data2, offset);
  }

  /** A message from an F0 or F7 event. */
  packetMessage(message: StreamMessage, origin: Origin): void {
    const { row, tick, offset } = origin;
    if (message.kind === 'exclusive') {
      if (!message.terminated) this.warn('smf-unterminated-exclusive', offset, 'An exclusive does not end with F7');
      if (message.bytes.length > 0) this.exclusive(message.bytes, origin);
    } else if (message.kind === 'short' && message.status < Status.Exclusive) {
      this.channelMessage(row, tick, message.status, message.data1, message.data2, offset);
    }
    enforceLimit(this.context.limits, 'maxEvents', this.events.length, offset);
  }

  finish(endTick: number, drumTicks: number): Pick<Song, 'events' | 'parts' | 'instruments' | 'messages'> {
    for (const offset of this.channels.flatMap((channel) => channel.finish(endTick, drumTicks))) {
      this.warn('smf-note-not-ended', offset, 'A note has no note-off, and sounds until the song ends');
    }
    for (const offset of this.channels.flatMap((channel) => channel.missingStreamAt ?? [])) {
      this.warn('smf-missing-stream', offset, "A channel's notes start waves that are not in the file, and are silent");
    }
    const parts = this.channels.map((channel) => channel.toPart());
    return { events: this.events.finish(), parts, instruments: this.library.instruments, messages: this.messages };
  }

  private exclusive(bytes: Uint8Array, origin: Origin): void {
    const message = decodeExclusive(bytes);
    const port = this.routing.portOf(origin.row);
    const listeners = (number: number): Channel[] => this.ports[port].filter(({ route }) => route.channel === number);
    this.checkForm(message, origin.offset);
    if (this.files.take(message, origin.offset)) return;
    if (message.type === 'xgParameter') for (const channel of this.ports[port]) channel.isXg = true;
    if (message.type === 'gsParameter' || message.type === 'xgParameter') {
      const send = (sent: SongMessage): void => this.send(sent, origin.tick);
      for (const rest of setParameters(message, { tick: origin.tick, channels: this.ports[port], send })) {
        send({ type: 'exclusive', bytes: rest.data.length === message.data.length ? bytes : encodeExclusive(rest) });
      }
      return;
    }
    const meaning = meaningOf(message, (number) => listeners(number).map(({ part }) => part));
    if (meaning?.type === 'reset') this.reset(meaning, port, origin.tick);
    else this.send(meaning ?? { type: 'exclusive', bytes }, origin.tick);
  }

  private checkForm(message: Exclusive, offset: number): void {
    if (message.type === 'otherExclusive' && message.resembles) {
      this.warn('smf-bad-exclusive', offset, `A ${message.resembles} message has a wrong length, and is ignored`);
    } else if ('badChecksum' in message) {
      this.warn('smf-bad-exclusive', offset, `A ${message.type} message has a wrong checksum`);
    }
  }

  private reset(message: Extract<SongMessage, { type: 'reset' }>, port: number, tick: number): void {
    if (this.options.ignoresGmModes && message.standard.startsWith('gm')) return;
    for (const channel of this.ports[port]) channel.reset(tick, message.standard === 'xg');
    // A song's reset reaches every part, so it would undo what the other ports have been told.
    if (this.activePorts.size === Number(this.activePorts.has(port))) return this.send(message, tick);
    if (!this.activePorts.has(port)) return;
    for (const { part } of this.ports[port]) {
      for (const [controller, value] of CHANNEL_RESET)
        this.events.add(tick, EventKind.Control, part, controller, value);
    }
  }

  private send(message: SongMessage, tick: number): void {
    this.events.add(tick, EventKind.Message, 0, this.messages.push(message) - 1);
  }

  private warn(
    code: 'smf-unterminated-exclusive' | 'smf-bad-exclusive' | 'smf-note-not-ended' | 'smf-missing-stream',
    offset: number,
    message: string,
  ): void {
    this.context.diagnostics.report('warning', code, offset, message);
  }
}
