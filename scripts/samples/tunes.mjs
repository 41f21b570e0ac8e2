// Public-domain tunes, arranged here, with voices designed here.
import { gmInstrument, keyZone } from '#formats';
import { arrange, line, lyricsFor, ticksOf } from './score.mjs';

const PLAIN_OPERATOR = {
  ar: 15,
  dr: 0,
  sr: 0,
  rr: 7,
  sl: 0,
  tl: 0,
  xof: false,
  sus: false,
  eam: false,
  dam: 0,
  evb: false,
  dvb: 0,
  ksr: false,
  ksl: 0,
  mult: 1,
  dt: 0,
  ws: 0,
  fb: 0,
};

function fmInstrument(program, algorithm, operators) {
  const voice = {
    kind: 'fm',
    algorithm,
    bo: 1,
    lfo: 2,
    pan: 15,
    panEnabled: false,
    operators: operators.map((operator) => ({ ...PLAIN_OPERATOR, ...operator })),
  };
  return { ...gmInstrument(program), zones: [keyZone(voice)] };
}

const BELL = fmInstrument(14, 5, [
  { mult: 7, tl: 34, sr: 5, rr: 5 },
  { mult: 2, tl: 10, sr: 4, rr: 5 },
  { mult: 1, tl: 40, sr: 3, rr: 4 },
  { tl: 3, sr: 3, rr: 5 },
]);
const FLUTE = fmInstrument(73, 0, [
  { ar: 9, tl: 36, fb: 3 },
  { ar: 8, tl: 2, evb: true, dvb: 1 },
]);
const LUTE = fmInstrument(24, 0, [
  { mult: 3, tl: 30, sr: 5 },
  { tl: 4, sr: 4, rr: 6 },
]);

const chord = (beat, letter, type = 'Maj') => ({ tick: ticksOf(beat), root: { letter, accidental: 0 }, type });

export const odeToJoy = arrange({
  bpm: 132,
  metadata: { title: 'Ode to Joy', composer: 'Ludwig van Beethoven' },
  chords: [...'CGCGCGCC'].map((letter, bar) => chord(4 * bar, letter)),
  parts: [
    {
      name: 'Melody',
      instrument: gmInstrument(73),
      velocity: 104,
      notes: line(
        'E5 E5 F5 G5 | G5 F5 E5 D5 | C5 C5 D5 E5 | E5:1.5 D5:.5 D5:2 | E5 E5 F5 G5 | G5 F5 E5 D5 | C5 C5 D5 E5 | D5:1.5 C5:.5 C5:2',
      ),
    },
    {
      name: 'Strings',
      instrument: gmInstrument(48),
      velocity: 62,
      pan: 40,
      notes: line(`${'G3+C4+E4:4 G3+B3+D4:4 '.repeat(3)} G3+C4+E4:4 G3+B3+F4:2 G3+C4+E4:2`),
    },
    {
      name: 'Bass',
      instrument: gmInstrument(32),
      velocity: 90,
      notes: line(`${'C3:2 G2:2 G2:2 D3:2 '.repeat(3)} C3:2 E2:2 G2:2 C2:2`),
    },
    {
      name: 'Drums',
      instrument: gmInstrument(0, 'drums'),
      velocity: 64,
      notes: line('C2+F#2 F#2 D2+F#2 F#2 '.repeat(8)),
    },
  ],
});

export const greensleeves = arrange({
  bpm: 150,
  beatsPerBar: 3,
  metadata: { title: 'Greensleeves', composer: 'Traditional' },
  parts: [
    {
      instrument: FLUTE,
      velocity: 100,
      notes:
        line(`A4:3 | C5:2 D5 | E5:1.5 F5:.5 E5 | D5:2 B4 | G4:1.5 A4:.5 B4 | C5:2 A4 | A4:1.5 G#4:.5 A4 | B4:2 G#4 | E4:2 A4
        C5:2 D5 | E5:1.5 F5:.5 E5 | D5:2 B4 | G4:1.5 A4:.5 B4 | C5:1.5 B4:.5 A4 | G#4:1.5 F#4:.5 G#4 | A4:3`),
    },
    {
      instrument: LUTE,
      velocity: 80,
      pan: 88,
      notes: line(`-:3 | A2 E3 C4 | C3 G3 E4 | G2 D3 B3 | E2 B2 G3 | F2 C3 A3 | D3 F3 A3 | E2 B2 G#3 | E2 B2 G#3
        A2 E3 C4 | C3 G3 E4 | G2 D3 B3 | E2 B2 G3 | F2 C3 A3 | E2 B2 E3 | A2+E3+C4:3`),
    },
  ],
});

export const westminsterQuarters = arrange({
  bpm: 100,
  metadata: { title: 'Westminster Quarters', composer: 'Traditional' },
  parts: [
    { instrument: BELL, velocity: 100, notes: line('E4 G#4 F#4 B3:2 E4 F#4 G#4 E4:2 G#4 E4 F#4 B3:2 B3 F#4 G#4 E4:3') },
  ],
});

const sakuraMelody = line(
  'A4 A4 B4:2 | A4 A4 B4:2 | A4 B4 C5 B4 | A4 B4:.5 A4:.5 F4:2 | E4 C4 E4 F4 | E4 E4:.5 C4:.5 B3:2',
);

export const sakura = arrange({
  bpm: 84,
  metadata: { title: 'さくらさくら', composer: '日本古謡' },
  lyrics: lyricsFor(
    sakuraMelody,
    '/さ く ら さ く ら /弥(や) 生(よい) - の 空(そら) - - は /見(み) 渡(わた) - す 限(かぎ) - - り'.split(' '),
  ),
  parts: [
    { name: 'Melody', instrument: gmInstrument(107), velocity: 104, notes: sakuraMelody },
    {
      name: 'Harp',
      instrument: gmInstrument(46),
      velocity: 64,
      pan: 48,
      notes: line('A2+E3:2 E3+B3:2 '.repeat(3) + 'A2+E3:2 D3+A3:2 A2+E3:4 E2+B2:4'),
    },
  ],
});
