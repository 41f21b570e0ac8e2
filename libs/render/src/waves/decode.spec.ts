import { describe, expect, it } from '@jest/globals';
import { createMp3Encoder, createOggEncoder } from 'wasm-media-encoders';
import { note, songOf } from '../../../../test/support/songs.js';
import { between, hertzOf, instrumentOf, pitchOf, play, sineVoice } from '../synth/testing/audio.js';
import { decodeWave } from './index.js';

const RATE = 22050;
const ENCODERS = { mp3: createMp3Encoder, vorbis: createOggEncoder };

function waveOf(coding, bytes, channels = 1) {
  return { sampleRate: RATE, channels, frames: 0, data: { coding, bytes } };
}

/** Half a second of a sine on each channel. */
async function encoded(coding, keys) {
  const encoder = await ENCODERS[coding]();
  encoder.configure({ sampleRate: RATE, channels: keys.length });
  const sine = (key) =>
    Float32Array.from({ length: RATE / 2 }, (_, at) => Math.sin((2 * Math.PI * hertzOf(key) * at) / RATE) / 2);
  const body = encoder.encode(keys.map(sine)).slice();
  return waveOf(coding, new Uint8Array([...body, ...encoder.finalize()]), keys.length);
}

describe.each(['mp3', 'vorbis'])('a wave in %s', (coding) => {
  it.each([[[69]], [[60, 76]]])('is decoded once, with its channels: %j', async (keys) => {
    const wave = await encoded(coding, keys);
    const decoded = await decodeWave(wave);
    expect(await decodeWave(wave)).toBe(decoded);
    expect([decoded.sampleRate, decoded.channels]).toEqual([RATE, keys.length]);
    keys.forEach((key, channel) => {
      const samples = decoded.data.samples.filter((_, index) => index % keys.length === channel);
      expect(pitchOf(between(samples, 100, 400, RATE), RATE)).toBeCloseTo(key, 1);
    });
  });

  it("plays as a song's own instrument", async () => {
    const voice = sineVoice({}, { wave: await encoded(coding, [69]), loop: undefined });
    const { left } = await play(songOf([note(0, 72, 400)], { instruments: [instrumentOf(voice)] }));
    expect(pitchOf(between(left, 100, 350))).toBeCloseTo(72, 1);
  });

  it.each([0, 300])('is refused when it is %i bytes of something else', async (length) => {
    await expect(decodeWave(waveOf(coding, new Uint8Array(length).fill(65)))).rejects.toMatchObject({
      code: 'undecodable-wave',
    });
  });
});
