import type { LossLog } from '../core/index.js';
import {
  type Modulator,
  type ModulatorSource,
  type SampledVoice,
  VOICE_DEFAULTS,
  type VoiceParameter,
} from '../song/index.js';
import type { Connection } from './chunks.js';
import type { DLS_LOSSES } from './codes.js';
import {
  CENTRE_KEY,
  CENTRED,
  connection,
  CONTROLLER_BASE,
  DEFAULT_CONNECTIONS,
  Destination,
  identityOf,
  KEY_SCALED_TIMES,
  PLAIN,
  type Route,
  ROUTES,
  type Shape,
  shapesOf,
  Source,
  TIMES,
  transformOf,
  ZERO_TIME,
} from './connections.js';

export type DlsLosses = LossLog<keyof typeof DLS_LOSSES>;

/** Level and pitch go into the region's `wsmp` chunk, which every player obeys. */
const IN_WAVE_SAMPLE: readonly VoiceParameter[] = ['tune', 'attenuation', 'scaleTuning'];

const LEVEL_2_SOURCES: readonly number[] = [Source.vibLfo, Source.keyPressure, Source.channelPressure];
// prettier-ignore
const LEVEL_2_DESTINATIONS: readonly number[] = [
  Destination.chorus, Destination.reverb, Destination.cutoff, Destination.resonance, Destination.vibLfoFrequency,
  Destination.vibLfoDelay, Destination.volEnvDelay, Destination.volEnvHold, Destination.modEnvDelay,
  Destination.modEnvHold,
];

const DEFAULTS = new Map(DEFAULT_CONNECTIONS.map((each) => [identityOf(each), each]));

function shapeOfRoute({ source }: Route): Shape {
  return source === Source.modLfo || source === Source.vibLfo ? CENTRED : PLAIN;
}

function parameterConnections(parameters: SampledVoice['parameters']): Connection[] {
  const values: Record<VoiceParameter, number> = { ...VOICE_DEFAULTS, ...parameters };
  for (const [time, scaling] of KEY_SCALED_TIMES) values[time] += CENTRE_KEY * values[scaling];
  return ROUTES.flatMap((route) => {
    const { parameter, source, destination, factor, offset } = route;
    const value = values[parameter];
    const isZeroTime = TIMES.some((time) => time === parameter) && value === VOICE_DEFAULTS[parameter];
    // The volume envelope has no level below its 96 dB.
    const level = parameter === 'volEnvSustain' ? Math.min(value, offset) : value;
    const block = connection(
      source,
      destination,
      isZeroTime ? ZERO_TIME : (level - offset) / factor,
      shapeOfRoute(route),
    );
    // The release is always stated: Android refuses a bank without a single connection.
    const isNeeded =
      value !== VOICE_DEFAULTS[parameter] || DEFAULTS.has(identityOf(block)) || parameter === 'volEnvRelease';
    return isNeeded && !IN_WAVE_SAMPLE.includes(parameter) ? [block] : [];
  });
}

function sourceCode({ input }: ModulatorSource): number | undefined {
  const code = typeof input === 'number' ? CONTROLLER_BASE + input : Source[input];
  return Object.values<number>(Source).includes(code) ? code : undefined;
}

function modulatorConnection(modulator: Modulator): Connection | undefined {
  const route = ROUTES.find(({ parameter }) => parameter === modulator.destination);
  const [source, control] = [sourceCode(modulator.source), sourceCode(modulator.control)];
  if (!route || route.source === Source.key || source === undefined || control === undefined) return undefined;
  if (modulator.absolute || (source === Source.none && control === Source.none)) return undefined;
  const { destination } = route;
  const scale = modulator.amount / route.factor;
  if (route.source === Source.none) {
    return { source, control, destination, scale, transform: transformOf(modulator.source, modulator.control) };
  }
  if (control !== Source.none) return undefined;
  const transform = transformOf(shapeOfRoute(route), modulator.source);
  return { source: route.source, control: source, destination, scale, transform };
}

function isDefault(block: Connection): boolean {
  const standard = DEFAULTS.get(identityOf(block));
  return standard?.transform === block.transform && Math.abs(standard.scale - block.scale) < 0.1;
}

/** An LFO that nothing listens to needs no rate and no delay. */
function withoutIdleLfos(blocks: Connection[]): Connection[] {
  const idle = (['modLfo', 'vibLfo'] as const)
    .filter((lfo) => !blocks.some(({ source }) => source === Source[lfo]))
    .flatMap((lfo): number[] => [Destination[`${lfo}Frequency`], Destination[`${lfo}Delay`]]);
  return blocks.filter(({ destination }) => !idle.includes(destination));
}

function inLevel1(blocks: Connection[], losses: DlsLosses): Connection[] {
  const kept = blocks.filter(
    ({ source, control, destination }) =>
      !LEVEL_2_SOURCES.includes(source) &&
      !LEVEL_2_SOURCES.includes(control) &&
      !LEVEL_2_DESTINATIONS.includes(destination),
  );
  losses.add(
    'dls-modulator-dropped',
    'Connections that only DLS Level 2 has are left out',
    blocks.length - kept.length,
  );
  return kept.map((block) => ({ ...block, transform: shapesOf(block).source.curve === 'concave' ? 1 : 0 }));
}

/** The connections that turn the DLS defaults into the articulation of `voice`. */
export function connectionsOf(voice: SampledVoice, level: 1 | 2, losses: DlsLosses): Connection[] {
  const modulators = voice.modulators.map(modulatorConnection).filter((block) => block !== undefined);
  losses.add(
    'dls-modulator-dropped',
    'Modulators that DLS lacks are left out',
    voice.modulators.length - modulators.length,
  );
  const cancelled = DEFAULT_CONNECTIONS.map((block) => ({ ...block, scale: 0 }));
  const blocks = [...cancelled, ...modulators, ...parameterConnections(voice.parameters)];
  const merged = new Map(blocks.map((block) => [identityOf(block), block]));
  const needed = withoutIdleLfos([...merged.values()].filter((block) => !isDefault(block)));
  return level === 1 ? inLevel1(needed, losses) : needed;
}
