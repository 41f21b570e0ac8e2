// The sampler's entry points. `VoiceKernel` in src/sampler/voice-kernel.ts documents them.
import { prepareFilters } from './filter';
import { finishFiltered } from './filtered-mixer';
import { greater } from './math';
import { FULL_SCALE, MAX_RUN, prepareWeights, SEAM_BYTES } from './oscillator';
import { setLoudest, Voice, VOICE_BYTES } from './voice';

const SLOT_BYTES = (VOICE_BYTES + SEAM_BYTES + 63) & ~63;
const WAVE_MARGIN = 16;

let slots: usize = 0;
let period = MAX_RUN;
// Lists of slots.
let playing: usize = 0;
let playingCount = 0;
let ended: usize = 0;
let endedCount = 0;

function voiceIn(slot: i32): Voice {
  return changetype<Voice>(slots + slot * SLOT_BYTES);
}

export function prepareVoices(count: i32, controlPeriod: i32): void {
  prepareWeights();
  prepareFilters();
  slots = (heap.alloc(count * SLOT_BYTES + 64) + 63) & ~63;
  playing = heap.alloc(count * 4);
  ended = heap.alloc(count * 4);
  playingCount = endedCount = 0;
  period = min(controlPeriod, MAX_RUN);
}

/** Room for a wave, with silence before it. */
export function allocateWave(frames: i32): usize {
  const margin = heap.alloc(WAVE_MARGIN + frames * 2);
  memory.fill(margin, 0, WAVE_MARGIN);
  return margin + WAVE_MARGIN;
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
  store<i32>(playing + playingCount++ * 4, slot);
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
  convexAttack: bool,
): void {
  voiceIn(slot).convexModAttack = convexAttack;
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
  voice.filter.tunedTo = -1;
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

export function dropVoice(slot: i32): void {
  let kept = 0;
  for (let index = 0; index < playingCount; index++) {
    const other = load<i32>(playing + index * 4);
    if (other !== slot) store<i32>(playing + kept++ * 4, other);
  }
  playingCount = kept;
}

export function renderVoices(offset: i32, frames: i32): void {
  for (let frame = offset; frame < offset + frames; frame += period) {
    const length = min(period, offset + frames - frame);
    let loudest = f32x4.splat(0);
    for (let index = 0; index < playingCount; index++) {
      loudest = f32x4.pmax(loudest, voiceIn(load<i32>(playing + index * 4)).gains);
    }
    setLoudest(loudest);
    let kept = 0;
    for (let index = 0; index < playingCount; index++) {
      const slot = load<i32>(playing + index * 4);
      if (voiceIn(slot).render(frame, length)) store<i32>(playing + kept++ * 4, slot);
      else store<i32>(ended + endedCount++ * 4, slot);
    }
    playingCount = kept;
    finishFiltered(frame, length);
  }
}

export function takeEndedVoice(): i32 {
  return endedCount > 0 ? load<i32>(ended + --endedCount * 4) : -1;
}
