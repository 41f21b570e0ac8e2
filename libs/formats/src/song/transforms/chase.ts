import { ChannelState } from '../channel-state.js';
import { CENTRE_14_BIT, Controller } from '../controllers.js';
import { eventAt, EventKind, type SongEvent } from '../events.js';
import { LEVEL_LAWS } from '../levels.js';
import type { SongMessage } from '../messages.js';
import type { Song } from '../song.js';

/** No controller can hold this, so it differs from whatever is wanted. */
const UNKNOWN = 0xff;
/** These happen once, and set nothing. */
const MOMENTARY: readonly number[] = [Controller.PortamentoControl, Controller.LoopStart];

/** What a message sets, where a later one of its kind replaces it. */
function settingOf(message: SongMessage): string | undefined {
  if (message.type === 'masterTuning') return message.range;
  if (message.type === 'scaleTuning') return `scale ${message.parts.join()}`;
  return message.type === 'exclusive' || message.type === 'keyTuning' ? undefined : message.type;
}

/** The message that undoes this one, where there is one. */
function undoing(message: SongMessage, song: Song): SongMessage[] {
  if (message.type === 'masterVolume') return [{ ...message, value: LEVEL_LAWS[song.device].defaultMasterVolume }];
  if (message.type === 'masterBalance') return [{ ...message, value: CENTRE_14_BIT }];
  if (message.type === 'scaleTuning') return [{ ...message, cents: message.cents.map(() => 0) }];
  return message.type === 'masterTuning' ? [{ ...message, cents: 0 }] : [];
}

/** All that a song has told its sound module before some row. */
export class Chase {
  readonly instruments: number[];
  private channels: ChannelState[] = [];
  /** For each part, the controllers that the song has set: a player's defaults may not be ours. */
  private stated: Set<number>[] = [];
  /** Since the last reset, in order. */
  private readonly messages = new Map<string | number, SongMessage>();

  constructor(
    private readonly song: Song,
    endRow: number,
  ) {
    this.instruments = song.parts.map(({ instrument }) => instrument);
    this.reset();
    for (let row = 0; row < endRow; row++) this.take(eventAt(song.events, row), row);
  }

  /** The messages that bring a module to this state from `earlier`, or from power-on. */
  messagesFrom(earlier?: Chase): SongMessage[] {
    if (!earlier) return [...this.messages.values()];
    const undone = [...earlier.messages].filter(([setting]) => !this.messages.has(setting));
    // A reset would cut off what still rings.
    const changed = [...this.messages].filter(
      ([setting, it]) => it.type !== 'reset' && earlier.messages.get(setting) !== it,
    );
    return [...undone.flatMap(([, message]) => undoing(message, this.song)), ...changed.map(([, message]) => message)];
  }

  /** The same for the controllers of the parts. */
  controlsFrom(earlier: Chase | undefined, tick: number): SongEvent[] {
    return this.channels.flatMap((wanted, part) => {
      const changes = (earlier?.channels[part] ?? this.powerOn(part)).changesTo(wanted, tick, part);
      return changes.filter(({ kind, data1 }) => kind !== EventKind.Control || !MOMENTARY.includes(data1));
    });
  }

  private powerOn(part: number): ChannelState {
    const channel = new ChannelState(this.song.device);
    for (const controller of this.stated[part]) channel.controllers[controller] = UNKNOWN;
    return channel;
  }

  private reset(): void {
    this.channels = this.song.parts.map(() => new ChannelState(this.song.device));
    this.stated = this.song.parts.map(() => new Set());
    this.messages.clear();
  }

  private take(event: SongEvent, row: number): void {
    const { kind, part, data1 } = event;
    if (kind === EventKind.Message) {
      const message = this.song.messages[data1];
      if (message.type === 'reset') this.reset();
      this.messages.set(settingOf(message) ?? row, message);
    } else if (kind === EventKind.Instrument) this.instruments[part] = data1;
    else this.channels[part].apply(event);
    if (kind === EventKind.Control) this.stated[part].add(data1);
  }
}
