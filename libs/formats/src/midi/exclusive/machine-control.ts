import type { JsonObject } from '../../core/format.js';
import { extendedCode } from './extended-code.js';
import { type Field, list, mapped, named, remainder, u7, variants } from './fields.js';
import { layout, REAL_TIME } from './layout.js';
import {
  deferred,
  fieldName,
  framedBy,
  generatorAction,
  informationField,
  segment,
  speed,
  timeCodeAction,
} from './machine-control-fields.js';
import { standardTime } from './time-code.js';

/** A command inside a procedure or an event. Its count byte keeps such nesting shallow. */
const innerCommand: Field<JsonObject> = deferred(() => command as Field<JsonObject>);
const commandName: Field<string | number> = deferred(() => COMMAND_NAMES);
const information = informationField(innerCommand, commandName);

const steps = mapped(
  u7,
  (byte) => (byte & 0x40 ? -(byte & 0x3f) : byte),
  (count) => (count < 0 ? 0x40 - count : count),
);
const sum = { destination: fieldName, sources: list(fieldName, 2) };

const COMMANDS = {
  stop: [0x01, {}],
  play: [0x02, {}],
  deferredPlay: [0x03, {}],
  fastForward: [0x04, {}],
  rewind: [0x05, {}],
  recordStrobe: [0x06, {}],
  recordExit: [0x07, {}],
  recordPause: [0x08, {}],
  pause: [0x09, {}],
  eject: [0x0a, {}],
  chase: [0x0b, {}],
  commandErrorReset: [0x0c, {}],
  reset: [0x0d, {}],
  write: [0x40, { fields: list(information) }],
  maskedWrite: [0x41, { field: fieldName, byte: u7, mask: u7, value: u7 }],
  read: [0x42, { fields: list(fieldName) }],
  update: [0x43, { action: named({ 0: 'begin', 1: 'end' }), fields: list(fieldName) }],
  locate: [
    0x44,
    { to: variants('by', { field: [0x00, { field: fieldName }], target: [0x01, { time: standardTime }] }) },
  ],
  variablePlay: [0x45, { speed }],
  search: [0x46, { speed }],
  shuttle: [0x47, { speed }],
  step: [0x48, { steps }],
  assignSystemMaster: [0x49, { master: u7 }],
  generatorCommand: [0x4a, { action: generatorAction }],
  midiTimeCodeCommand: [0x4b, { action: timeCodeAction }],
  move: [0x4c, { destination: fieldName, source: fieldName }],
  add: [0x4d, sum],
  subtract: [0x4e, sum],
  dropFrameAdjust: [0x4f, { field: fieldName }],
  procedure: [
    0x50,
    {
      action: named({ 0: 'assemble', 1: 'delete', 2: 'set', 3: 'execute' }),
      procedure: u7,
      commands: list(innerCommand),
    },
  ],
  event: [
    0x51,
    {
      change: variants('action', {
        define: [0x00, { event: u7, flags: u7, source: fieldName, timeField: fieldName, command: innerCommand }],
        delete: [0x01, { event: u7 }],
        set: [0x02, { event: u7 }],
        test: [0x03, { event: u7 }],
      }),
    },
  ],
  group: [0x52, { action: named({ 0: 'assign', 1: 'disassign' }), group: u7, devices: remainder }],
  commandSegment: [0x53, segment],
  deferredVariablePlay: [0x54, { speed }],
  recordStrobeVariable: [0x55, { speed }],
  wait: [0x7c, {}],
  resume: [0x7f, {}],
} as const;

const command = variants('command', COMMANDS, { code: extendedCode, frame: framedBy(() => 0) });

/** In a tally, 7F means that no process is active. */
const COMMAND_NAMES: Field<string | number> = named(
  { ...Object.fromEntries(Object.entries(COMMANDS).map(([name, [code]]) => [code, name])), 0x7f: 'none' },
  extendedCode,
);

/** MIDI Machine Control 1.0. */
export const MACHINE_CONTROL_LAYOUTS = {
  machineCommands: layout([REAL_TIME, 0x06], { commands: list(command) }),
  machineResponses: layout([REAL_TIME, 0x07], { responses: list(information) }),
};
