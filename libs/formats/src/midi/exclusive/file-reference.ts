import {
  ascii,
  counted,
  type Field,
  flag,
  list,
  mapped,
  mismatch,
  readWhole,
  remainder,
  scaled,
  sized,
  struct,
  u14,
  u14MsbFirst,
  u7,
  type ValueOf,
  zeroTerminated,
} from './fields.js';
import { layout, NON_REAL_TIME } from './layout.js';

const FILE_REFERENCE = 0x0b;
const BANK_OFFSET_EXTENSION = 0x0001;

const drumFlags = mapped(
  u7,
  (bits) => ({ source: (bits & 1) !== 0, destination: (bits & 2) !== 0 }),
  ({ source, destination }) => Number(source) | (Number(destination) << 1),
);

/** Banks are 14 bits: controller 0, then controller 32. */
const instrumentMap = struct({
  bank: u14MsbFirst,
  program: u7,
  sourceBank: u14MsbFirst,
  sourceProgram: u7,
  drums: drumFlags,
  volume: u7,
});

const bankOffset = sized(struct({ bankOffset: u14MsbFirst, drums: flag, data: remainder }), u14);
const unknownExtension = sized(struct({ data: remainder }), u14);

/** CA-028. Only extension 00 01 is defined. */
const extension: Field<{ id: number; bankOffset?: number; drums?: boolean; data: number[] }> = {
  read(reader) {
    const id = u14MsbFirst.read(reader);
    return { id, ...(id === BANK_OFFSET_EXTENSION ? bankOffset : unknownExtension).read(reader) };
  },
  write(writer, { id, data, ...offset }) {
    u14MsbFirst.write(writer, id);
    if (id === BANK_OFFSET_EXTENSION) bankOffset.write(writer, { bankOffset: 0, drums: false, ...offset, data });
    else unknownExtension.write(writer, { data });
  },
};

const bankSelection = struct({ maps: counted(instrumentMap), extensions: list(extension) });

const waveSelection = struct({
  bank: u14MsbFirst,
  program: u7,
  baseKey: u7,
  lowKey: u7,
  highKey: u7,
  cents: scaled(u14, 8192, 100 / 8192),
  volume: u7,
  extensions: list(extension),
});

export type BankSelection = ValueOf<typeof bankSelection>;
export type WaveSelection = ValueOf<typeof waveSelection>;

/** Select data depends on the type of a file that another message may have opened, so each reading that fits is given. */
export type FileSelection = { ofBank?: BankSelection; ofWave?: WaveSelection };

const selection: Field<FileSelection> = {
  read(reader) {
    const bytes = reader.rest();
    const [ofBank, ofWave] = [readWhole(bankSelection, bytes), readWhole(waveSelection, bytes)];
    if (!ofBank && !ofWave) throw mismatch('select data for neither a bank nor a wave');
    return { ...(ofBank && { ofBank }), ...(ofWave && { ofWave }) };
  },
  write(writer, { ofBank, ofWave }) {
    if (ofWave) waveSelection.write(writer, ofWave);
    else bankSelection.write(writer, ofBank ?? { maps: [], extensions: [] });
  },
};

const location = { fileType: ascii(4), url: zeroTerminated };

/** CA-018: sounds loaded from a DLS, SoundFont or WAV file. */
export const FILE_REFERENCE_LAYOUTS = {
  openFile: layout([NON_REAL_TIME, FILE_REFERENCE, 0x01], { context: u14, file: sized(struct(location), u14) }),
  selectContents: layout([NON_REAL_TIME, FILE_REFERENCE, 0x02], { context: u14, selection: sized(selection, u14) }),
  openAndSelect: layout([NON_REAL_TIME, FILE_REFERENCE, 0x03], {
    context: u14,
    file: sized(struct({ ...location, selection }), u14),
  }),
  closeFile: layout([NON_REAL_TIME, FILE_REFERENCE, 0x04], { context: u14, data: sized(remainder, u14) }),
};
