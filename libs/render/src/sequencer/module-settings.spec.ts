import { describe, expect, it } from '@jest/globals';
import { playingTimeMs, withoutSilentTail } from '#formats';
import { control, note, songOf } from '../../../../test/support/songs.js';
import { renderAudio } from '../index.js';
import { instrumentOf, sineVoice } from '../synth/testing/audio.js';
import { perform } from './testing/perform.js';

describe('portamento', () => {
  it('glides from the last note while it is on', async () => {
    const events = [
      control(0, 5, 64),
      control(0, 65, 127),
      note(0, 57, 200),
      note(200, 69, 800),
      control(1000, 65, 0),
      note(1000, 57, 200),
    ];
    const { pitch } = await perform(events);
    expect([0, 450, 850, 1020].map((ms) => Math.round(pitch(ms)))).toEqual([57, 63, 69, 57]);
  });

  it('glides once from the key that controller 84 names', async () => {
    const { pitch } = await perform([control(0, 5, 64), control(0, 84, 81), note(0, 69, 500), note(600, 69, 200)]);
    expect([250, 620].map((ms) => Math.round(pitch(ms)))).toEqual([75, 69]);
  });
});

it('sets the pitch, the level and the pan of single drums', async () => {
  const set = (tick, setting, value) => [control(tick, 99, setting), control(tick, 98, 69), control(tick, 6, value)];
  const hits = [0, 200, 400, 600].map((tick) => note(tick, 69, 150));
  const song = { instruments: [instrumentOf(sineVoice(), 'drums')] };
  const { pitch, amplitude } = await perform(
    [...set(190, 0x18, 69), ...set(390, 0x1c, 127), ...set(590, 0x1a, 0), ...hits],
    { song },
  );
  expect(pitch(200)).toBeCloseTo(74, 1);
  expect([amplitude(400) < 1e-3, amplitude(400, 'right') > 0.1, amplitude(600, 'right') < 1e-3]).toEqual([
    true,
    true,
    true,
  ]);
});

it('ends with the music, and says so, unless told not to trim', async () => {
  const song = songOf([note(0, 69, 500)], { instruments: [instrumentOf()], endTick: 4_800_000 });
  const { durationMs, silenceDroppedMs } = await renderAudio(song, { rate: 8000 });
  expect([durationMs <= 2500, silenceDroppedMs, playingTimeMs(withoutSilentTail(song)[0])]).toEqual([
    true,
    4_799_500,
    501,
  ]);
  await expect(renderAudio(song, { trim: false })).rejects.toMatchObject({ code: 'limit-render-length' });
});
