// Fits the built-in General MIDI set of FM voices to the default bank, and rewrites libs/render/src/fm-bank/patches.ts.
// Run it after `npm run build`; it takes about ten minutes, and gives the same file each time.
import { writeFileSync } from 'node:fs';
import { gmInstrument } from '#formats';
import { loadDefaultBank } from '#render/node';
import { STEPS_ABOVE_BANK, voiceOfPatch } from '../dist/libs/render/src/fm-bank/patch.js';
import {
  fmTimbre,
  instrumentTimbre,
  levelDifference,
  timbreDistance,
} from '../dist/libs/transcode/src/voices/timbre.js';

const OUTPUT = new URL('../libs/render/src/fm-bank/patches.ts', import.meta.url);
const [FIRST_DRUM, LAST_DRUM] = [27, 87];
const RANDOM_TRIES = 200;
const FINALISTS = 2;

const range = (from, to, step = 1) => Array.from({ length: (to - from) / step + 1 }, (_, index) => from + index * step);
const gcd = (a, b) => (b === 0 ? a : gcd(b, a % b));

/** The programs that die away under a held key. */
const DECAYING = [
  ...range(0, 15),
  ...range(24, 28),
  ...range(31, 37),
  45,
  46,
  47,
  55,
  ...range(104, 108),
  ...range(112, 118),
  120,
  127,
];
const FIRST_UNPITCHED = 115;

/** Two keys in the range where each program is usually played. */
const REGISTERS = [
  { keys: [36, 48], programs: [...range(32, 39), 43, 47, 58, 67, 70] },
  { keys: [48, 64], programs: [...range(24, 31), 42, 57, 60, 66] },
  { keys: [67, 84], programs: [8, 9, 10, 13, 40, ...range(72, 79), 112] },
  { keys: [55, 74], programs: range(0, 127) },
];

const MULTIPLES = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 15];
const ENVELOPE_GENES = ['ar2', 'dr2', 'sl2', 'rr2'];
const SPECTRUM_GENES = ['algorithm', 'fb', 'ws1', 'ws2', 'mult1', 'mult2', 'tl1', 'key'];
const BRIGHTNESS_GENES = ['tl1', 'dr1', 'sl1', 'rr1', 'fb'];

/** The values that each gene may take. 1 is the first operator and 2 the second. */
function choicesFor({ drum, decays }) {
  return {
    algorithm: [0, 1],
    fb: range(0, 7),
    ws1: range(0, 7),
    // The other waveforms lie off centre, or alias harshly.
    ws2: drum ? [0, 4, 6] : [0, 4],
    mult1: drum ? [0, ...MULTIPLES] : MULTIPLES,
    mult2: drum ? [0, ...MULTIPLES] : [1, 2, 3],
    tl1: range(0, 48, 2),
    ksl1: drum ? [0] : [0, 2],
    ar1: range(drum ? 12 : 3, 15),
    dr1: drum ? [0] : range(0, 10),
    sl1: drum ? [0] : [...range(0, 8), 15],
    rr1: range(drum ? 0 : 2, 12),
    ar2: range(drum ? 7 : decays ? 6 : 3, 15),
    dr2: drum ? [0] : range(decays ? 1 : 0, 10),
    sl2: drum ? [0] : decays ? [15] : range(0, 5),
    rr2: range(drum ? 3 : 4, 11),
    key: drum ? range(24, 108) : [undefined],
  };
}

function patchOf(genes, tl = 0) {
  const operator = (n, level) =>
    ['ws', 'mult', 'tl', 'ksl', 'ar', 'dr', 'sl', 'rr'].map((name) => (name === 'tl' ? level : (genes[name + n] ?? 0)));
  return [
    genes.algorithm,
    genes.fb,
    operator(1, Math.min(63, genes.tl1 + (genes.algorithm === 1 ? tl : 0))),
    operator(2, tl),
  ];
}

/** Spectra alone would accept a voice an octave up, or one whose first operator never stops. */
function isSound(genes, { pitched, decays, drum }) {
  // Waveforms 2 and 3 repeat twice a cycle.
  const first = genes.mult1 * (genes.ws1 === 2 || genes.ws1 === 3 ? 2 : 1);
  if (pitched && gcd(first, genes.mult2) !== 1) return false;
  // A carrier above the fundamental needs a modulator that is there from the start, and stays.
  const lasting = genes.tl1 + 4 * genes.sl1 <= 28 && genes.ar1 >= 9 && genes.ws1 < 6;
  if (pitched && genes.mult2 > 1 && !lasting) return false;
  if (genes.algorithm === 0) return true;
  return [0, 4].includes(genes.ws1) && genes.rr1 >= 4 && (drum || !decays || (genes.sl1 === 15 && genes.dr1 > 0));
}

function seededRandom(seed) {
  let state = seed + 1;
  return (values) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return values[Math.floor((state / 2 ** 32) * values.length)];
  };
}

/** Moves one gene at a time to a nearby value, for as long as that helps. */
function descend(start, names, choices, cost) {
  let best = start;
  for (let improved = true; improved;) {
    improved = false;
    for (const name of names) {
      for (const distance of name === 'key' ? [-12, 12, -4, 4, -1, 1] : [-1, 1, -3, 3]) {
        const at = choices[name].indexOf(best[name]) + distance;
        const next = { ...best, [name]: choices[name][at] };
        if (at < 0 || at >= choices[name].length || cost(next) >= cost(best) - 1e-5) continue;
        [best, improved] = [next, true];
      }
    }
  }
  return best;
}

function fit(sound, seed) {
  const { keys, targets } = sound;
  const choices = choicesFor(sound);
  const timbresOf = (genes) => keys.map((key) => fmTimbre(voiceOfPatch(patchOf(genes), genes.key), key));
  const mean = (genes, measure) =>
    timbresOf(genes).reduce((sum, timbre, index) => sum + measure(timbre, targets[index]), 0) / keys.length;
  const costs = new Map();
  const cost = (genes) => {
    const name = Object.values(genes).join();
    if (!costs.has(name)) costs.set(name, isSound(genes, sound) ? mean(genes, timbreDistance) : Infinity);
    return costs.get(name);
  };

  const pick = seededRandom(seed);
  const plain = {
    algorithm: 0,
    fb: 4,
    ws1: 0,
    ws2: 0,
    mult1: 1,
    mult2: 1,
    tl1: 24,
    ar1: 15,
    dr1: 4,
    rr1: 4,
    ar2: 12,
    dr2: 3,
    rr2: 6,
  };
  const first = Object.entries(choices).map(([name, values]) => [
    name,
    values.includes(plain[name]) ? plain[name] : values[0],
  ]);
  const noise = { fb: 7, tl1: 0, mult1: 15, rr1: 0, key: 60 };
  const shaped = descend({ ...Object.fromEntries(first), ...(sound.drum && noise) }, ENVELOPE_GENES, choices, cost);
  const byCost = (a, b) => cost(a) - cost(b) || 0;
  /** The best of many random changes to several genes at once, each then refined. */
  const explore = (from, names, tries, finalists) => {
    const varied = range(1, tries).map(() => {
      const changes = names.map((name) => [name, pick([pick(choices[name]), pick(choices[name]), from[name]])]);
      return { ...from, ...Object.fromEntries(changes) };
    });
    const starts = [from, ...varied.sort(byCost).slice(0, finalists)];
    return starts.map((genes) => descend(genes, Object.keys(choices), choices, cost)).sort(byCost)[0];
  };
  const coloured = explore(shaped, SPECTRUM_GENES, RANDOM_TRIES * (sound.drum ? 4 : 1), FINALISTS);
  const best = explore(coloured, BRIGHTNESS_GENES, RANDOM_TRIES / 2, 1);
  const tl = Math.round(mean(best, levelDifference) / 0.75) - STEPS_ABOVE_BANK;
  return { patch: patchOf(best, Math.max(0, Math.min(40, tl))), key: best.key, distance: cost(best) };
}

const bank = await loadDefaultBank();
const written = (value) => JSON.stringify(value).replaceAll(',', ', ');
const distances = { programs: [], drums: [] };

const programRows = [];
for (const program of range(0, 127)) {
  const { keys } = REGISTERS.find(({ programs }) => programs.includes(program));
  const targets = await Promise.all(keys.map((key) => instrumentTimbre(gmInstrument(program), key, bank)));
  const sound = { keys, targets, decays: DECAYING.includes(program), pitched: program < FIRST_UNPITCHED };
  const { patch, distance } = fit(sound, program);
  const { name } = bank.presets.find(
    (preset) => !preset.drums && preset.bankMsb + preset.bankLsb === 0 && preset.program === program,
  );
  programRows.push(`  ${written(patch)}, // ${program} ${name.trim()}`);
  distances.programs.push(distance);
  console.log(program, name, distance.toFixed(3));
}

const drumRows = [];
for (const drumKey of range(FIRST_DRUM, LAST_DRUM)) {
  const targets = [await instrumentTimbre(gmInstrument(0, 'drums'), drumKey, bank)];
  const { patch, key, distance } = fit({ keys: [drumKey], targets, drum: true }, 128 + drumKey);
  drumRows.push(`  ${written([key, patch])}, // ${drumKey}`);
  distances.drums.push(distance);
  console.log('drum', drumKey, distance.toFixed(3));
}

writeFileSync(
  OUTPUT,
  `// Written by scripts/fit-fm-bank.mjs, which fits each voice to the sound of the default bank.
import type { Patch } from './patch.js';

/** By General MIDI program. */
export const PROGRAM_PATCHES: readonly Patch[] = [
${programRows.join('\n')}
];

export const FIRST_DRUM_KEY = ${FIRST_DRUM};

/** By General MIDI drum key, from \`FIRST_DRUM_KEY\`, each with the key at which it sounds. */
export const DRUM_PATCHES: readonly (readonly [fixedKey: number, patch: Patch])[] = [
${drumRows.join('\n')}
];
`,
);
for (const [kind, values] of Object.entries(distances)) {
  values.sort((a, b) => a - b);
  console.log(`${kind}: median distance ${values[values.length >> 1].toFixed(3)}, worst ${values.at(-1).toFixed(3)}`);
}
