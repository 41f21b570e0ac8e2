import {
  type ModulatorRecord,
  readBag,
  readGenerator,
  readInstrumentHeader,
  readModulator,
  readPresetHeader,
  recordAt,
  recordCount,
  type Sf2Document,
} from './document.js';
import { Generator } from './generators.js';
import { identityOf, type ModulatorSet } from './modulators.js';

const LEVELS = {
  preset: { headers: 'phdr', bags: 'pbag', generators: 'pgen', modulators: 'pmod', link: Generator.instrument },
  instrument: { headers: 'inst', bags: 'ibag', generators: 'igen', modulators: 'imod', link: Generator.sample },
} as const;

/** No real zone has more. The bound keeps a zone's cost constant, however its bags overlap. */
const MAX_GENERATORS = 128;
const MAX_MODULATORS = 64;

type Level = keyof typeof LEVELS;

interface ZoneSettings {
  generators: ReadonlyMap<number, number>;
  modulators: ModulatorSet;
}

/** A zone of a preset or an instrument, with its global zone folded in. */
export interface Sf2Zone extends ZoneSettings {
  /** The instrument or the sample that it plays. */
  target: number;
}

function readSettings(document: Sf2Document, level: Level, bag: number): ZoneSettings {
  const tables = LEVELS[level];
  const [from, to] = [bag, bag + 1].map((index) => readBag(recordAt(document, tables.bags, index)));
  const generators = new Map<number, number>();
  const generatorsEnd = Math.min(to.firstGenerator, recordCount(document, tables.generators));
  // Sections 7.5 and 7.9: generators after the link are ignored.
  for (let at = from.firstGenerator; at < generatorsEnd && !generators.has(tables.link); at++) {
    if (at - from.firstGenerator === MAX_GENERATORS) break;
    const { operator, amount } = readGenerator(recordAt(document, tables.generators, at));
    generators.set(operator, amount);
  }
  const modulators = new Map<string, ModulatorRecord>();
  const modulatorsEnd = Math.min(to.firstModulator, recordCount(document, tables.modulators));
  for (let at = from.firstModulator; at < Math.min(modulatorsEnd, from.firstModulator + MAX_MODULATORS); at++) {
    const record = readModulator(recordAt(document, tables.modulators, at));
    modulators.set(identityOf(record), record);
  }
  return { generators, modulators };
}

/** The zones of one preset or instrument; none if there is no such thing. `spend` is told their number first. */
export function readZones(
  document: Sf2Document,
  level: Level,
  index: number,
  spend: (zones: number) => void,
): Sf2Zone[] {
  const { headers, bags, link } = LEVELS[level];
  if (index + 1 >= recordCount(document, headers)) return [];
  const readHeader = level === 'preset' ? readPresetHeader : readInstrumentHeader;
  const [first, next] = [index, index + 1].map((at) => readHeader(recordAt(document, headers, at)).firstBag);
  const end = Math.min(next, recordCount(document, bags) - 1);
  spend(Math.max(0, end - first));
  const zones: Sf2Zone[] = [];
  let global: ZoneSettings = { generators: new Map(), modulators: new Map() };
  for (let bag = first; bag < end; bag++) {
    const { generators, modulators } = readSettings(document, level, bag);
    const target = generators.get(link);
    if (target === undefined && bag === first) global = { generators, modulators };
    if (target === undefined) continue;
    zones.push({
      target: target & 0xffff,
      generators: new Map([...global.generators, ...generators]),
      modulators: modulators.size === 0 ? global.modulators : new Map([...global.modulators, ...modulators]),
    });
  }
  return zones;
}
