import { FormatError } from '../../core/index.js';
import type { FmOperator, FmVoice } from '../../song/index.js';
import type { SmafLosses } from '../codes.js';
import { type BitFields, fieldsOf } from '../coding/bits.js';
import { HANDY_DRUM_BIT, MAX_HANDY_VOICES } from '../conventions.js';
import { handyVoiceOf, MA2_SUSTAINED_RELEASE } from '../exclusive/chip-voices.js';
import type { Ma2VoiceMessage } from '../exclusive/messages.js';
import { MA2_HEAD, MA2_OPERATOR } from '../exclusive/registers.js';
import { cached } from '../../song/collections.js';
import { Indexer } from '../../song/song-builder.js';

/** A sustain rate below this takes seconds, so holding the level is nearer to it than releasing so slowly would be. */
const SLOWEST_SHARED_RATE = 5;
const SQUARE = 6;
/** The MA-2 has the sine's eight shapes. The other waveforms take the shape of their place, and a sawtooth the square. */
const waveformOf = (ws: number): number => (ws === 24 ? SQUARE : ws > 7 && ws % 8 === 7 ? 0 : ws % 8);

/** The MA-2 has one rate for sustain and release: a voice either holds until key-off, or falls all along. */
function ma2Operator(operator: FmOperator): BitFields<typeof MA2_OPERATOR> {
  const { sr, rr, xof, evb, eam, ws } = operator;
  const sus = sr > 0 && rr === MA2_SUSTAINED_RELEASE && sr !== rr && !xof;
  const holds = sr === 0 || (sr < SLOWEST_SHARED_RATE && rr > sr && !sus && !xof);
  return fieldsOf(MA2_OPERATOR, {
    ...operator,
    egt: holds,
    sus,
    rr: holds ? rr : sr,
    vib: evb,
    am: eam,
    ws: waveformOf(ws),
  });
}

const AUDIBLE_FIELDS = ['sr', 'rr', 'xof', 'dt', 'ws'] as const;

function isExact(voice: FmVoice, message: Ma2VoiceMessage): boolean {
  const played = handyVoiceOf(message).operators;
  return voice.operators.every((operator, index) => {
    return (
      AUDIBLE_FIELDS.every((field) => operator[field] === played[index][field]) && (index !== 2 || operator.fb === 0)
    );
  });
}

/** The voices of an MA-2 file. Each keeps its program or its drum key, and a further one for the same takes the next bank. */
export class HandySetup {
  private readonly defined = new Map<string, Ma2VoiceMessage>();
  private readonly voices = new Indexer<FmVoice>();

  constructor(private readonly losses: SmafLosses) {}

  get messages(): Ma2VoiceMessage[] {
    return [...this.defined.values()];
  }

  /** A voice is defined once, under the number that it is first played with. */
  select(voice: FmVoice, isDrum: boolean, program: number): Ma2VoiceMessage {
    return cached(this.defined, `${this.voices.indexOf(voice)} ${isDrum}`, () => {
      const slot = this.defined.size;
      if (slot === MAX_HANDY_VOICES)
        throw new FormatError('unwritable', `An MA-2 file holds ${MAX_HANDY_VOICES} voices`);
      const firstBank = isDrum ? HANDY_DRUM_BIT : 0;
      const bank =
        firstBank +
        this.messages.filter((other) => other.program === program && (other.bank & HANDY_DRUM_BIT) === firstBank)
          .length;
      const { lfo, algorithm, bo, operators } = voice;
      const head = fieldsOf(MA2_HEAD, { slot, bank, program, lfo, algorithm, bo, fb: operators[0].fb });
      const message: Ma2VoiceMessage = { type: 'ma2Voice', ...head, operators: operators.map(ma2Operator) };
      if (!isExact(voice, message))
        this.losses.add('smaf-voice-approximated', "Voices were given the MA-2's nearest settings");
      return message;
    });
  }
}
