import { DRUM_CHANNEL } from '../../song/controllers.js';
import { type FmVoice, type Instrument, keyZone, type Wave, type WavetableVoice, type Zone } from '../../song/index.js';
import type { SmafContext } from '../codes.js';
import { decodeWave, VOICE_CODINGS } from '../coding/samples.js';
import { Bank, MA3_KEY_TRACKING, USER_BANKS } from '../conventions.js';
import { smafChunks, type SmafScoreTrack } from '../document.js';
import { fmVoiceOf, wavetableVoiceOf } from '../exclusive/chip-voices.js';
import { filterOf } from '../exclusive/filter.js';
import type { MobileChip, SmafMessage, VoiceMessage } from '../exclusive/messages.js';
import type { WavetableRegisters } from '../exclusive/registers.js';
import { smafSetupMessages } from './handy-voices.js';
import { cached } from '../../song/collections.js';
import type { SongBuilder } from '../../song/song-builder.js';

export const USER_WAVEFORM_SAMPLES = 1024;

type WaveMessage = Extract<SmafMessage, { type: 'wave' }>;

function userWaveformOf(data: Uint8Array): Int16Array {
  return Int16Array.from({ length: USER_WAVEFORM_SAMPLES }, (_, index) => (data[index * 2] << 8) | data[index * 2 + 1]);
}

const hasMa5Filter = ({ chip, filter }: VoiceMessage): boolean => chip === 'ma5' && filter.length > 0;

const slotOf = (msb: number, lsb: number, program: number): number => (msb << 16) | (lsb << 8) | program;

/** The instruments of a Mobile Standard or MA-7 track. Of two definitions of one voice or wave, the first wins. */
export class MobileVoices {
  private readonly definitions = new Map<number, VoiceMessage[]>();
  private readonly waveMessages = new Map<number, WaveMessage>();
  private readonly userWaveforms = new Map<number, Int16Array>();
  private readonly waves = new Map<string, Wave | undefined>();
  private readonly instruments = new Map<string, Instrument>();
  private readonly offset: number;
  /** The MA-5 has one filter. On any other channel, a voice plays without its own. */
  private readonly filterChannel: number;

  constructor(
    private readonly song: SongBuilder,
    track: SmafScoreTrack,
    private readonly chip: MobileChip,
    private readonly context: SmafContext,
  ) {
    this.offset = smafChunks(track, 'setup').at(0)?.offset ?? 0;
    // Some converters define their voices at the head of the sequence.
    const events = smafChunks(track, 'sequence').at(0)?.events ?? [];
    const inSequence = events.filter((event) => event.type === 'exclusive').map((event) => event.message);
    const messages = [...smafSetupMessages(track), ...inSequence];
    this.filterChannel = messages.find((message) => message.type === 'filterChannel')?.channel ?? 0;
    for (const message of messages) {
      if (message.type === 'voice') {
        cached(this.definitions, slotOf(message.bankMsb, message.bankLsb, message.program), () => []).push(message);
      } else if (message.type === 'wave') {
        cached(this.waveMessages, message.waveId, () => message);
      } else if (message.type === 'userWaveform') {
        cached(this.userWaveforms, message.ws, () => userWaveformOf(message.data));
      }
    }
  }

  /** What a program change selects on a channel. */
  instrument(channel: number, msb: number, lsb: number, program: number): Instrument {
    const isDrums = msb === Bank.drums || (msb !== Bank.melodic && channel % 16 === DRUM_CHANNEL);
    const inFileBank =
      msb === Bank.drums ? lsb === 0 && program < USER_BANKS : msb === Bank.melodic && lsb < USER_BANKS;
    const defined = inFileBank || this.chip === 'ma7' ? this.definitions.get(slotOf(msb, lsb, program)) : undefined;
    const builtInSlot = isDrums ? -1 : -2 - program;
    const filtered = channel === this.filterChannel && (defined?.some(hasMa5Filter) ?? false);
    return cached(this.instruments, `${defined ? slotOf(msb, lsb, program) : builtInSlot} ${filtered}`, () => {
      // The number of a kit only tells the file's kits apart: the chip has one of its own.
      if (isDrums) return { role: 'drums', program: 0, zones: this.drumZones(defined ?? [], filtered) };
      const keyTracking = this.chip === 'ma3' ? MA3_KEY_TRACKING[program] : undefined;
      return {
        role: 'melodic',
        program,
        zones: this.melodicZones(defined ?? [], filtered),
        ...(keyTracking && { keyTracking }),
      };
    });
  }

  private drumZones(defined: readonly VoiceMessage[], filtered: boolean): Zone[] {
    return this.voicesBy(defined, (message) => message.key & 0x7f, { isDrum: true, filtered }).map(([key, voice]) =>
      keyZone(voice, key, key),
    );
  }

  private melodicZones(defined: readonly VoiceMessage[], filtered: boolean): Zone[] {
    const splits = this.voicesBy(defined, (message) => (message.split ?? 0) & 0x7f || 127, { isDrum: false, filtered });
    return splits.map(([top, voice], index) => keyZone(voice, index === 0 ? 0 : splits[index - 1][0] + 1, top));
  }

  private voicesBy(
    defined: readonly VoiceMessage[],
    keyOf: (message: VoiceMessage) => number,
    { isDrum, filtered }: { isDrum: boolean; filtered: boolean },
  ): [number, FmVoice | WavetableVoice][] {
    const voices = new Map<number, FmVoice | WavetableVoice>();
    for (const message of defined) {
      const voice = voices.has(keyOf(message)) ? undefined : this.voiceOf(message, isDrum);
      if (voice && filtered && hasMa5Filter(message)) voice.filter = filterOf(message.filter);
      if (voice) voices.set(keyOf(message), voice);
    }
    return [...voices].sort(([a], [b]) => a - b);
  }

  private voiceOf({ voice, filter, chip }: VoiceMessage, isDrum: boolean): FmVoice | WavetableVoice | undefined {
    if (chip === 'ma7' && filter.length > 0) this.song.omit('filter settings of voices');
    if (voice.kind === 'fm') {
      return { ...fmVoiceOf(voice, this.userWaveforms), ...(isDrum && { fixedKey: voice.drumKey & 0x7f }) };
    }
    const wave = voice.rom ? undefined : this.waveOf(voice);
    if (!voice.rom && !wave) return undefined;
    // The MA-7 counts its end one sample further than the earlier chips do.
    const end = chip === 'ma7' ? Math.max(0, voice.end - 1) : voice.end;
    return wavetableVoiceOf({ ...voice, end }, wave ? { wave } : { rom: voice.waveId }, isDrum);
  }

  /** The chip decodes by the voice's coding, whatever the wave's own message says. */
  private waveOf({ waveId, coding: code, rate }: WavetableRegisters): Wave | undefined {
    return cached(this.waves, `${waveId} ${code}`, () => {
      const message = this.waveMessages.get(waveId);
      const coding = VOICE_CODINGS[code];
      const format = { coding, bits: coding === 'adpcm' ? 4 : 8, channels: 1, sampleRate: Math.max(1, rate) };
      if (message) return decodeWave(message.data, format, this.offset, this.context);
      const problem = `Wave ${waveId} of a wavetable voice is not in the file, so the built-in sound plays`;
      this.context.diagnostics.report('warning', 'smaf-missing-wave', this.offset, problem);
      return undefined;
    });
  }
}
