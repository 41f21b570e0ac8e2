import { FormatError } from '../../core/index.js';
import { Controller, entersData, Rpn } from '../../song/controllers.js';
import {
  ChannelState,
  controllerGain,
  EventKind,
  eventsOf,
  FULL_MASTER_VOLUME,
  noteGain,
  type Part,
  PITCH_STEPS_PER_KEY,
  type Song,
  type SongEvent,
} from '../../song/index.js';
import type { SmafLosses } from '../codes.js';
import { AUDIO_TRACK_CODINGS, SMAF_AUDIO_RATES } from '../coding/samples.js';
import { numberedId, type SmafAudioTrack, type SmafAudioWave, type SmafScoreTrack } from '../document.js';
import { HandyControl } from '../sequence/handy.js';
import { FormatType } from '../track-headers.js';
import { channelStatusOf, dropEvents, dropMessage, SCORE_CHANNELS } from './channels.js';
import { HandyLane } from './handy-lane.js';
import { HandySetup } from './handy-setup.js';
import { type Schedule, TIME_BASE } from './schedule.js';
import { SequenceBuilder, setupChunk } from './sequence-builder.js';
import { WaveNumbers } from './stream-table.js';
import { chipVoiceOf, untrackedKey } from './voice-choice.js';
import { storeWave } from './waves.js';

const TRACK_HEADER = { formatType: FormatType.handy, sequenceType: 0, durationBase: TIME_BASE, gateBase: TIME_BASE };
// prettier-ignore
const OBEYED: readonly number[] = [
  Controller.Modulation, Controller.Volume, Controller.Pan, Controller.Expression, Controller.RpnMsb, Controller.RpnLsb,
  Controller.ResetControllers,
];

interface PartState {
  channel: ChannelState;
  part: Part;
  instrument: number;
  /** Its newest note or clip: where it plays, its amplitude from velocity, its pitch, and its end in the song's ticks. */
  sound?: { lane: HandyLane; gain: number; key?: number; pan?: number; songEnd: number };
}

/**
 * Writes a song as the tracks of an MA-2. Each part with notes must be monophonic, on its own channel below 16, with an
 * FM voice for every note. Clips must be mono, of one rate that an audio track has, and must not overlap.
 */
export class HandyTracksWriter {
  private readonly scores = Array.from({ length: SCORE_CHANNELS / 4 }, () => new SequenceBuilder('Mtsq', 'handy'));
  private readonly lanes = Array.from(
    { length: SCORE_CHANNELS },
    (_, channel) => new HandyLane(this.scores[channel >> 2], channel),
  );
  private readonly audio = new SequenceBuilder('Atsq', 'audio');
  private readonly audioLane = new HandyLane(this.audio, 0);
  private readonly waves = new WaveNumbers(1);
  private readonly setup: HandySetup;
  private readonly states: PartState[];
  /** The part whose clip the audio track played last. */
  private audioOwner?: PartState;
  private masterVolume = FULL_MASTER_VOLUME;

  constructor(
    private readonly song: Song,
    private readonly schedule: Schedule,
    private readonly losses: SmafLosses,
  ) {
    this.setup = new HandySetup(losses);
    this.states = song.parts.map((part) => ({ channel: new ChannelState(), part, instrument: part.instrument }));
  }

  write(): (SmafScoreTrack | SmafAudioTrack)[] {
    for (const event of eventsOf(this.song.events)) this.writeEvent(event, this.schedule.tickOf(event.tick));
    const used = this.scores.findLastIndex((score) => !score.isEmpty) + 1;
    const scores = this.scores
      .slice(0, used)
      .flatMap((score, index) => (index > 0 && score.isEmpty ? [] : [this.scoreTrack(score, index)]));
    return [...scores, ...(this.audio.isEmpty ? [] : [this.audioTrack()])];
  }

  private scoreTrack(score: SequenceBuilder, index: number): SmafScoreTrack {
    // Phrases need stating only once; the start and stop points must be in every track.
    const chunks: SmafScoreTrack['chunks'] = score.finishWithSeekInfo(
      'MspI',
      index === 0 ? this.schedule : { ...this.schedule, phrases: [] },
    );
    if (index === 0) chunks.splice(-1, 0, setupChunk('handy', this.setup.messages));
    const channels = [0, 1, 2, 3].map((place) => {
      const part = this.song.parts.find(({ channel }) => channel === index * 4 + place);
      return { ...channelStatusOf(part), keyControl: Number(part?.role === 'melodic'), led: false };
    });
    return { kind: 'scoreTrack', id: numberedId('MTR', index + 1), ...TRACK_HEADER, channels, chunks };
  }

  private audioTrack(): SmafAudioTrack {
    const waves = [...this.waves.numbers];
    const { sampleRate } = waves[0][0];
    if (!SMAF_AUDIO_RATES.includes(sampleRate) || waves.some(([wave]) => wave.sampleRate !== sampleRate)) {
      throw new FormatError(
        'unwritable',
        `The waves of an audio track share one rate of ${SMAF_AUDIO_RATES.join(', ')} Hz`,
      );
    }
    const stored = waves.map(([wave, number]): SmafAudioWave => ({
      kind: 'audioWave',
      id: numberedId('Awa', number),
      data: storeWave(wave, false).data,
    }));
    const type = {
      stereo: false,
      format: AUDIO_TRACK_CODINGS.indexOf('adpcm'),
      rateCode: SMAF_AUDIO_RATES.indexOf(sampleRate),
      baseBit: 0,
      reserved: 0,
    };
    const chunks = [...this.audio.finishWithSeekInfo('AspI', this.schedule), ...stored];
    return { kind: 'audioTrack', id: numberedId('ATR', 0), ...TRACK_HEADER, ...type, chunks };
  }

  private writeEvent(event: SongEvent, tick: number): void {
    if (event.kind === EventKind.Message) return this.writeMessage(event);
    const state = this.states[event.part];
    if (event.kind === EventKind.Instrument) state.instrument = event.data1;
    else if (event.kind === EventKind.Note) this.writeNote(event, tick, state);
    else if (event.kind === EventKind.Clip) this.writeClip(event, tick, state);
    else if (event.kind === EventKind.ChannelPressure || event.kind === EventKind.KeyPressure)
      dropEvents('Pressure messages', this.losses);
    else {
      this.applyChange(event, state);
      // The next note brings its own values, but a release may still be heard.
      if (state.sound?.lane !== this.audioLane || this.audioOwner === state) this.update(tick, state);
    }
  }

  private writeMessage({ data1 }: SongEvent): void {
    const message = this.song.messages[data1];
    if (message.type === 'masterVolume') this.masterVolume = message.value;
    else if (message.type === 'reset') for (const state of this.states) state.channel = new ChannelState();
    else dropMessage(message.type, this.losses);
  }

  private applyChange(event: SongEvent, state: PartState): void {
    const { kind, data1 } = event;
    state.channel.apply(event);
    if (kind === EventKind.NotePitch) state.sound &&= { ...state.sound, key: data1 / PITCH_STEPS_PER_KEY };
    const setsBendRange = entersData(data1) && state.channel.selected === Rpn.BendRange;
    if (kind !== EventKind.Control || setsBendRange || OBEYED.includes(data1)) return;
    dropEvents('Controllers that the MA-2 lacks', this.losses);
  }

  /** Handy Phone Standard has no velocity, so expression carries it. The audio track's volume carries all three. */
  private sendLevels(tick: number, { sound, channel: { controllers } }: PartState): void {
    if (!sound) return;
    const volume = controllers[Controller.Volume];
    const { lane, gain } = sound;
    const scaled = Math.round(controllers[Controller.Expression] * Math.sqrt(gain));
    if (lane === this.audioLane) {
      lane.control(tick, HandyControl.volume, Math.round(scaled * Math.sqrt(controllerGain(volume))));
    } else {
      lane.control(tick, HandyControl.volume, gain === 0 ? 0 : volume);
      lane.control(tick, HandyControl.expression, scaled);
      lane.control(tick, HandyControl.modulation, controllers[Controller.Modulation]);
    }
    lane.control(tick, HandyControl.pan, Math.round(sound.pan ?? controllers[Controller.Pan]));
  }

  private update(tick: number, state: PartState): void {
    this.sendLevels(tick, state);
    if (state.sound?.key !== undefined) state.sound.lane.glide(tick, state.sound.key + state.channel.wheelBend);
  }

  private gateOf(event: SongEvent, tick: number): number {
    return Math.max(1, this.schedule.tickOf(event.tick + event.duration) - tick);
  }

  private writeNote(event: SongEvent, tick: number, state: PartState): void {
    const instrument = this.song.instruments[state.instrument];
    if (instrument.role === 'speech') return;
    const voice = chipVoiceOf(instrument, event.data1, event.data2);
    const lane = this.lanes.at(state.part.channel);
    if (voice?.kind !== 'fm' || !lane) {
      throw new FormatError('unwritable', 'Every note of an MA-2 file needs an FM voice and a channel below 16');
    }
    const isDrum = instrument.role === 'drums';
    const { bank, program } = this.setup.select(
      voice,
      isDrum,
      isDrum ? (instrument.drumKey ?? event.data1) : instrument.program,
    );
    const key = voice.fixedKey ?? untrackedKey(instrument, event.data1, this.losses);
    const slurred = state.sound?.lane === lane && state.sound.songEnd > event.tick;
    const gain = instrument.role === 'vibrator' ? 0 : noteGain('ma2', event.data2, this.masterVolume);
    state.sound = { lane, gain, key, songEnd: event.tick + event.duration };
    lane.program(tick, bank, program);
    this.sendLevels(tick, state);
    lane.note(tick, key, this.gateOf(event, tick), slurred);
    this.update(tick, state);
  }

  private writeClip(event: SongEvent, tick: number, state: PartState): void {
    const { wave, pan } = this.song.clips[event.data1];
    const number = this.waves.numberOf(wave);
    if (!number)
      return this.losses.add('smaf-clips-dropped', 'Recordings that the audio track cannot hold were dropped');
    const gain = noteGain('ma2', event.data2, this.masterVolume, true);
    state.sound = { lane: this.audioLane, gain, pan, songEnd: event.tick + event.duration };
    this.audioOwner = state;
    this.sendLevels(tick, state);
    this.audioLane.wave(tick, number, this.gateOf(event, tick));
  }
}
