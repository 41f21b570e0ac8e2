import {
  Clock,
  EventKind,
  EventTableBuilder,
  gmInstrument,
  LossLog,
  MidiController,
  notesOf,
  type Song,
  songToSmaf,
  trimToPlayed,
  type Wave,
  writeSmaf,
} from '#formats';
import { peakOf, RenderError, renderPcm, waveOf } from '#render';
import type { TargetContext } from '../../target.js';
import { CHANNELS, MA2, SHORTEST_MS, withEconomy } from './chips.js';
import { requireSound } from './mobile.js';

const PEAK = 0.9;

/** A conversion has no `start` and `duration` to offer. */
function withoutRenderingAdvice(error: unknown): never {
  if (!(error instanceof RenderError) || error.code !== 'limit-render-length') throw error;
  throw new RenderError(
    error.code,
    'The song is too long to be recorded as audio. Choose a target that keeps its notes',
  );
}

async function recordingOf(song: Song, rate: number, context: TargetContext): Promise<Wave> {
  const bank = notesOf(song).length > 0 ? await context.bank() : undefined;
  const [signal] = (await renderPcm(song, { bank, rate, channels: 1 }).catch(withoutRenderingAdvice)).channels;
  return waveOf([signal], rate, PEAK / (peakOf(signal) || 1), Math.ceil((2 * SHORTEST_MS * rate) / 1000));
}

/** Any song as one ADPCM wave in an MA-2 audio track, which every chip from the MA-2 on plays, and FFmpeg too. */
export async function writeAudio(source: Song, context: TargetContext): Promise<Uint8Array> {
  const { losses, economy } = context;
  requireSound(source);
  const [rate] = withEconomy(MA2, economy).streamRates;
  const wave = await recordingOf(source, rate, context);
  losses.add('smaf-rendered', 'Notes became part of one recording', notesOf(source).length);
  losses.add('smaf-audio-reduced', `The sound became mono ADPCM at ${rate} Hz`);
  const song = trimToPlayed(source, new LossLog());
  const endTick = Math.ceil(new Clock(song.timing).tickAt((1000 * wave.frames) / rate));
  const events = new EventTableBuilder();
  events.add(0, EventKind.Control, 0, MidiController.Volume, 127);
  events.add(0, EventKind.Clip, 0, 0, 127, endTick);
  const recorded: Song = {
    ...song,
    device: 'ma2',
    events: events.finish(),
    parts: [{ role: 'melodic', channel: CHANNELS, instrument: 0 }],
    instruments: [gmInstrument(0)],
    clips: [{ wave }],
    messages: [],
    endTick,
  };
  return writeSmaf(songToSmaf(recorded, { chip: 'ma2' }, losses));
}
