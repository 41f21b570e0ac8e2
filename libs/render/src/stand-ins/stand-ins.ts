import {
  type Device,
  type Instrument,
  keyZone,
  playsKitSample,
  SAMPLED_DRUMS,
  type Song,
  type Voice,
  type WavetableVoice,
} from '#formats';
import { withFmBank } from '../fm-bank/voices.js';
import { DRUM_RECIPES } from './drum-recipes.js';
import { noiseWave, romStandIn } from './waves.js';

/** The voice keeps its rate, loop, envelope and pan. */
function withOwnWave(voice: Voice): Voice {
  if (voice.kind !== 'wavetable') return voice;
  if (voice.filter?.noise) {
    const wave = noiseWave();
    return { ...voice, source: { wave }, rate: wave.sampleRate, fixedPitch: true, loopStart: 0, end: wave.frames };
  }
  const wave = 'rom' in voice.source && romStandIn(voice.source.rom, voice.loopStart, voice.end);
  return wave ? { ...voice, source: { wave } } : voice;
}

/** A drum of the kit plays to its end whatever its gate, and one that loops fades in a few seconds. */
function kitVoice(rom: number, rate: number): WavetableVoice {
  const { loopStart, end, kitLevel } = DRUM_RECIPES[rom];
  const fall = { ar: 15, dr: 0, sl: 0, sr: loopStart < end ? 5 : 0, rr: 15, xof: true, sus: false };
  const envelope = { ...fall, tl: kitLevel, eam: false, dam: 0, evb: false, dvb: 0 };
  const common = { lfo: 0, pan: 15, panEnabled: false };
  return { kind: 'wavetable', ...common, rate, fixedPitch: true, envelope, loopStart, end, source: { rom } };
}

function withOwnWaves(instrument: Instrument, device: Device): Instrument {
  const kit = [...SAMPLED_DRUMS]
    .filter(([key]) => playsKitSample(device, instrument, key, 127))
    .map(([key, [rom, rate]]) => keyZone(kitVoice(rom, rate), key, key));
  const zones = [...instrument.zones, ...kit].map((zone) => ({ ...zone, voice: withOwnWave(zone.voice) }));
  return { ...instrument, zones };
}

/**
 * A chip's song with our own sounds for those that were in the handset: synthesized waves for its ROM waves and its
 * noise, and the FM set for its other built-in sounds, which are FM too. The MA-7's larger ROM is left to a bank.
 */
export function withChipStandIns(song: Song): Song {
  if (song.device === 'gm' || song.device === 'ma7') return song;
  return withFmBank({ ...song, instruments: song.instruments.map((each) => withOwnWaves(each, song.device)) });
}
