import { notesOf, parseFile } from '#formats';
import { renderPcm } from '#render';
import { loadDefaultBank } from '#render/node';
import { compareAudio, convert, validate } from '#transcode';
import { LEAD_SECONDS, opening } from './baking-fidelity.js';
import { playOnSonivox, SONIVOX_RATE } from './sonivox.js';

/**
 * A file converted to Mobile XMF and played on Android's synthesizer. `fidelity` compares its first `seconds`
 * of sound with our rendering of the source. Undefined for a file that has nothing to play.
 */
export async function playedOnAndroid(source: Uint8Array, seconds: number, playedSeconds = 900, embedBank = false) {
  const file = parseFile(source);
  const bank = await loadDefaultBank();
  const options = {
    bank,
    rate: SONIVOX_RATE,
    channels: 1,
    effects: false,
    trim: true,
    duration: seconds + LEAD_SECONDS,
  };
  const converted = await convert(file, 'mxmf', { bank, embedBank }).catch((error) => {
    if (error.code !== 'nothing-to-convert') throw error;
  });
  if (!converted) return undefined;
  const ours = opening((await renderPcm(file.song, options)).channels[0], seconds, SONIVOX_RATE);
  if (ours.every((sample) => sample === 0)) return undefined;
  const { mono, ...played } = playOnSonivox(converted.bytes, playedSeconds);
  const result = parseFile(converted.bytes);
  return {
    ...played,
    bytes: converted.bytes.length,
    findings: validate(result, 'mxmf').diagnostics.filter(({ code }) => /^m?xmf-/.test(code)),
    isBaked: notesOf(result.song).some(({ instrument }) => result.song.instruments[instrument].zones.length > 0),
    fidelity: mono ? compareAudio(ours, opening(mono, ours.length / SONIVOX_RATE, SONIVOX_RATE), SONIVOX_RATE) : 0,
  };
}
