// The sampler's entry points. `VoiceKernel` in src/sampler/voice-kernel.ts documents them.
import { greater } from './math';
import { MAX_RUN } from './mixer';
import { FULL_SCALE, prepareWeights, SEAM_BYTES } from './oscillator';
import { Voice, VOICE_BYTES } from './voice';

const SLOT_BYTES = (VOICE_BYTES + SEAM_BYTES + 63) & ~63;
const WAVE_MARGIN = 16;

let slots: usize = 0;
let period = MAX_RUN;

function voiceIn(slot: i32): Voice {
  return changetype<Voice>(slots + slot * SLOT_BYTES);
}

export function prepareVoices(count: i32, controlPeriod: i32): void {
  prepareWeights();
  slots = (heap.alloc(count * SLOT_BYTES + 64) + 63) & ~63;
  period = min(controlPeriod, MAX_RUN);
}

/** Room for a wave, with silence before it. Nothing is ever freed, so new memory is zero. */
export function allocateWave(frames: i32): usize {
  return heap.alloc(frames * 2 + 2 * WAVE_MARGIN) + WAVE_MARGIN;
}

export function startVoice(
  slot: i32,
  wave: usize,
  start: i32,
  end: i32,
  loopStart: i32,
  loopEnd: i32,
  untilRelease: bool,
): void {
  const voice = voiceIn(slot);
  const address = changetype<usize>(voice);
  memory.fill(address, 0, VOICE_BYTES);
  voice.releaseAge = Infinity;
  voice.loopsUntilRelease = untilRelease;
  voice.oscillator.start(wave, address + VOICE_BYTES, start, end, loopStart, loopEnd);
}

export function setVolumeEnvelope(
  slot: i32,
  delay: f64,
  attack: f64,
  hold: f64,
  decay: f64,
  sustain: f64,
  release: f64,
): void {
  voiceIn(slot).volumeEnvelope.set(delay, attack, hold, decay, sustain, release);
}

export function setModEnvelope(
  slot: i32,
  delay: f64,
  attack: f64,
  hold: f64,
  decay: f64,
  sustain: f64,
  release: f64,
): void {
  voiceIn(slot).modEnvelope.set(delay, attack, hold, decay, sustain, release);
}

export function setLfos(slot: i32, modDelay: f64, modRate: f64, vibDelay: f64, vibRate: f64): void {
  const voice = voiceIn(slot);
  voice.modLfo.delay = modDelay;
  voice.modLfo.cyclesPerFrame = modRate;
  voice.vibLfo.delay = vibDelay;
  voice.vibLfo.cyclesPerFrame = vibRate;
}

export function setPitch(slot: i32, speed: f64, byModLfo: f64, byVibLfo: f64, byModEnvelope: f64): void {
  const voice = voiceIn(slot);
  voice.speed = speed;
  voice.modLfoToPitch = byModLfo;
  voice.vibLfoToPitch = byVibLfo;
  voice.modEnvToPitch = byModEnvelope;
}

export function setFilter(slot: i32, cutoff: f64, q: f64, byModLfo: f64, byModEnvelope: f64): void {
  const voice = voiceIn(slot);
  voice.cutoff = cutoff;
  voice.modLfoToCutoff = byModLfo;
  voice.modEnvToCutoff = byModEnvelope;
  voice.filter.damping = 0.5 / q;
  voice.filter.tunedTo = Infinity;
}

export function setLevels(slot: i32, left: f32, right: f32, reverb: f32, chorus: f32, byModLfo: f64): void {
  const voice = voiceIn(slot);
  voice.levels = f32x4.mul(f32x4(left, right, reverb, chorus), f32x4.splat(<f32>(1 / FULL_SCALE)));
  voice.modLfoToVolume = byModLfo;
}

export function releaseVoice(slot: i32, earliestAge: f64): void {
  const voice = voiceIn(slot);
  if (voice.releaseAge === Infinity) voice.releaseAge = greater(voice.age, earliestAge);
}

export function cutVoice(slot: i32, release: f64): void {
  const voice = voiceIn(slot);
  voice.beginRelease();
  voice.volumeEnvelope.releaseRate = greater(voice.volumeEnvelope.releaseRate, 1 / release);
}

export function renderVoice(slot: i32, offset: i32, frames: i32): bool {
  return voiceIn(slot).render(offset, offset + frames, period);
}
