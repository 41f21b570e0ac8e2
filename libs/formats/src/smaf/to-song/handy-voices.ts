import { type FmVoice, gmInstrument, type Instrument, keyZone } from '../../song/index.js';
import type { SmafContext } from '../codes.js';
import { HANDY_DRUM_BIT, MAX_HANDY_VOICES } from '../conventions.js';
import { type SmafChunk, smafChunks, smafGroup, type SmafPhraseTrack, type SmafScoreTrack } from '../document.js';
import { fmVoiceOf, handyVoiceOf } from '../exclusive/chip-voices.js';
import type { SmafMessage } from '../exclusive/messages.js';
import { cached } from '../../song/collections.js';

/** The instrument that a program change selects; nothing where the chip finds none and falls back. */
export type VoiceLookup = (bank: number, program: number) => Instrument | undefined;

/** The messages of every set-up chunk among `chunks`. */
export function smafSetupMessages(parent: { chunks: SmafChunk[] }): SmafMessage[] {
  const events = smafChunks(parent, 'setup').flatMap((setup) => setup.events);
  return events.flatMap((event) => (event.type === 'exclusive' ? [event.message] : []));
}

function instrumentOf(bank: number, program: number, voice?: FmVoice): Instrument {
  const zones = voice ? [keyZone(voice)] : [];
  return bank & HANDY_DRUM_BIT
    ? { role: 'drums', program: 0, drumKey: program, zones }
    : { role: 'melodic', program, zones };
}

/**
 * The chip plays only the first 16 voices of the file. A file with none at all, which no handset takes, is played by
 * the standard map of SMAF 9.4.1.
 */
export function scoreVoices(tracks: readonly SmafScoreTrack[], context: SmafContext): VoiceLookup {
  const messages = tracks.flatMap(smafSetupMessages);
  const defined = messages
    .filter((message) => message.type === 'ma1Voice' || message.type === 'ma2Voice')
    .slice(0, MAX_HANDY_VOICES);
  const instruments = new Map<number, Instrument | undefined>();
  return (bank, program) =>
    cached(instruments, bank * 128 + program, () => {
      if (defined.length === 0) return instrumentOf(bank, program);
      const message = defined.find((voice) => voice.bank === bank && (voice.program & 0x7f) === program);
      if (message) return instrumentOf(bank, program, handyVoiceOf(message));
      const problem = `Bank ${bank}, program ${program} has no voice in the file`;
      if (bank + program > 0) context.diagnostics.report('info', 'smaf-missing-voice', tracks[0].offset ?? 0, problem);
      return undefined;
    });
}

function phraseInstrument(chunk: SmafChunk): Instrument {
  if (chunk.kind === 'defaultVoice') return gmInstrument(chunk.program & 0x7f);
  const message = smafSetupMessages({ chunks: [chunk] }).at(0);
  if (message?.type === 'ma2Voice') return instrumentOf(0, message.program & 0x7f, handyVoiceOf(message));
  if (message?.type !== 'phraseVoice') return gmInstrument(0);
  const voice = fmVoiceOf(message.voice);
  const operators = voice.operators.map((operator) => ({ ...operator, xof: false }));
  return instrumentOf(0, (message.slot?.program ?? 0) & 0x7f, { ...voice, operators });
}

/** A phrase has four voices, which a program change picks by their order. */
export function phraseVoices(track: SmafPhraseTrack): VoiceLookup {
  const chunks =
    smafGroup(track, 'VOIC')?.chunks.filter(({ kind }) => kind === 'defaultVoice' || kind === 'setup') ?? [];
  const instruments = chunks.slice(0, 4).map(phraseInstrument);
  return (_bank, program) => instruments.at(program & 3);
}
