import { Controller, DRUM_CHANNEL } from '../../song/controllers.js';
import { type AudioClip, gmInstrument } from '../../song/index.js';
import type { SmafContext } from '../codes.js';
import { decodeWave, smafSampleFormat } from '../coding/samples.js';
import { type SmafAudioTrack, smafChunkNumber, smafChunks } from '../document.js';
import { handyControlValue } from '../sequence/handy.js';
import { playHandyControl } from './handy-score.js';
import { cached } from '../../song/collections.js';
import { ChannelBuilder, type SongBuilder, UNKNOWN_MESSAGES } from '../../song/song-builder.js';
import type { Timeline } from './timeline.js';

const DEFAULT_VOLUME = 99;
const FULL_VELOCITY = 127;
export const UNDECODABLE_WAVES = 'waves in TwinVQ or an unknown coding';

interface AudioChannel {
  part: ChannelBuilder;
  held?: { row: number; startMs: number; endMs: number };
}

/** Whether the MA-2 plays this wave type. It sounds only channel 0; for other types the specification's four stand. */
export function isMa2WaveType(track: SmafAudioTrack): boolean {
  const { coding, channels, sampleRate } = smafSampleFormat(track);
  return coding === 'adpcm' && channels === 1 && sampleRate > 0 && sampleRate <= 8000;
}

function clipFinder(
  song: SongBuilder,
  track: SmafAudioTrack,
  context: SmafContext,
): (wave: number) => AudioClip | undefined {
  const clips = new Map<number, AudioClip | undefined>();
  return (number) =>
    cached(clips, number, () => {
      const chunk = smafChunks(track, 'audioWave').find((candidate) => smafChunkNumber(candidate) === number);
      if (!chunk) {
        context.diagnostics.report(
          'warning',
          'smaf-missing-wave',
          track.offset ?? 0,
          `Wave ${number} is not in the audio track`,
        );
        return undefined;
      }
      const wave = decodeWave(chunk.data, smafSampleFormat(track), chunk.offset ?? 0, context);
      if (!wave) song.omit(UNDECODABLE_WAVES);
      return wave && { wave };
    });
}

/** Plays an audio track on channels that the score has left free. */
export function playAudioTrack(
  song: SongBuilder,
  track: SmafAudioTrack,
  { events, times, gateMs }: Timeline,
  lights: boolean,
  context: SmafContext,
): void {
  const clipOf = clipFinder(song, track, context);
  const taken = new Set([DRUM_CHANNEL, ...song.parts.map((part) => part.channel)]);
  const channels = new Map<number, AudioChannel>();
  const openChannel = (): AudioChannel => {
    let channel = 0;
    while (taken.has(channel)) channel++;
    taken.add(channel);
    const part = new ChannelBuilder(song, gmInstrument(0), { name: 'Audio', channel, ...(lights && { lights }) });
    part.control(0, Controller.Volume, DEFAULT_VOLUME);
    return { part };
  };
  const firstChannelOnly = isMa2WaveType(track);
  events.forEach((event, index) => {
    if (event.type === 'exclusive') song.omit(UNKNOWN_MESSAGES);
    if (!('channel' in event)) return;
    if (event.channel > 0 && firstChannelOnly) {
      if (event.type === 'wave') song.omit('waves on channels that the chip lacks');
      return;
    }
    const [ms, channel] = [times[index], cached(channels, event.channel, openChannel)];
    if (event.type === 'handyControl' || event.type === 'shortControl') {
      const value = handyControlValue(event);
      if (value !== undefined) playHandyControl(channel.part, ms, event.control, value);
    }
    const clip = event.type === 'wave' && event.gate > 0 && clipOf(event.wave);
    if (!clip) return;
    // A trigger while a wave sounds only moves that wave's end.
    const endMs = ms + event.gate * gateMs;
    const held =
      channel.held && channel.held.endMs > ms
        ? channel.held
        : { row: channel.part.clip(ms, clip, FULL_VELOCITY, 0), startMs: ms };
    song.events.setDuration(held.row, endMs - held.startMs);
    channel.held = { ...held, endMs };
  });
}
