import { type Modulator, type ModulatorSource, type SampledVoice, VOICE_DEFAULTS } from '../song/index.js';
import type { Connection } from './chunks.js';
import {
  CENTRE_KEY,
  CONTROLLER_BASE,
  DEFAULT_CONNECTIONS,
  Destination,
  identityOf,
  INPUT_NAMES,
  KEY_SCALED_TIMES,
  PLAIN,
  type Route,
  ROUTES,
  type Shape,
  shapesOf,
  Source,
  TIMES,
} from './connections.js';

/** The part of a voice that connections decide. */
export type Articulation = Pick<SampledVoice, 'parameters' | 'modulators'>;

const NO_INPUT: ModulatorSource = { input: 'none', ...PLAIN };

function inputOf(source: number, shape: Shape): ModulatorSource | undefined {
  if (source === Source.none) return NO_INPUT;
  const isController = source >= CONTROLLER_BASE && source < 2 * CONTROLLER_BASE;
  const input = isController ? source - CONTROLLER_BASE : INPUT_NAMES.find((name) => Source[name] === source);
  return input === undefined ? undefined : { input, ...shape };
}

function routeFrom(source: number, destination: number): Route | undefined {
  return ROUTES.find((route) => route.source === source && route.destination === destination);
}

/** Pitch bend, RPN tuning and the fade of a stolen voice are the synthesizer's own business. */
function isLeftToSynthesizer({ source, control, destination }: Connection): boolean {
  if (source === Source.pitchWheel) return control === Source.pitchWheelRange;
  if (source === Source.key) return destination === Destination.keyNumber;
  return source === Source.fineTuning || source === Source.coarseTuning || destination === Destination.volEnvShutdown;
}

function modulatorOf(connection: Connection): Modulator | undefined {
  const shapes = shapesOf(connection);
  const [source, control] = [inputOf(connection.source, shapes.source), inputOf(connection.control, shapes.control)];
  // With an LFO or an envelope as the source, the control sets the depth of that route.
  const route = routeFrom(source ? Source.none : connection.source, connection.destination);
  if (!route || !control) return undefined;
  const inputs = source ? { source, control } : { source: control, control: NO_INPUT };
  return { ...inputs, destination: route.parameter, amount: route.factor * connection.scale };
}

function normalise(parameters: Articulation['parameters']): void {
  for (const [time, scaling] of KEY_SCALED_TIMES) {
    const perKey = parameters[scaling];
    if (perKey) parameters[time] = (parameters[time] ?? VOICE_DEFAULTS[time]) - CENTRE_KEY * perKey;
  }
  for (const time of TIMES) if ((parameters[time] ?? 0) <= VOICE_DEFAULTS[time]) delete parameters[time];
  if ((parameters.filterCutoff ?? 0) >= VOICE_DEFAULTS.filterCutoff) delete parameters.filterCutoff;
}

/** What connections mean, on top of the DLS defaults. `ignore` is told of each one that can have no effect. */
export function articulationOf(
  connections: readonly Connection[],
  ignore?: (ignored: Connection) => void,
): Articulation {
  const merged = new Map([...DEFAULT_CONNECTIONS, ...connections].map((each) => [identityOf(each), each]));
  const parameters: Articulation['parameters'] = {};
  const modulators: Modulator[] = [];
  for (const connection of merged.values()) {
    const { source, control, destination, scale } = connection;
    const route = control === Source.none ? routeFrom(source, destination) : undefined;
    if (route) parameters[route.parameter] = route.offset + route.factor * scale;
    if (route || scale === 0 || isLeftToSynthesizer(connection)) continue;
    const modulator = modulatorOf(connection);
    if (modulator) modulators.push(modulator);
    else ignore?.(connection);
  }
  normalise(parameters);
  return { parameters, modulators };
}

/** What DLS gives every voice: velocity, volume, expression, pan and the two effect sends. */
export const DLS_MODULATORS: readonly Modulator[] = articulationOf([]).modulators;
