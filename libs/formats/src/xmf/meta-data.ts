import { rescuing } from '../riff/rescue.js';
import { countStructure, type XmfContext } from './contexts.js';
import type { XmfFieldContents, XmfMetaDataType, XmfMetaDatum, XmfNode } from './document.js';
import type { QuantityReader, QuantityWriter } from './quantities.js';

type NodeMetaData = Pick<XmfNode, 'metaData' | 'strayMetaData'>;

function readFieldContents(list: QuantityReader, context: XmfContext): XmfFieldContents {
  const count = list.vlq();
  if (count === 0) {
    const block = list.block();
    const stringFormat = block.bytes.remaining > 0 ? block.vlq() : undefined;
    return { kind: 'universal', stringFormat, data: block.bytes.rest() };
  }
  // The count is trusted over the length, which is wrong in RP-030's own example.
  const [length, start] = [list.vlq(), list.bytes.offset];
  const versions = [];
  while (versions.length < count) {
    countStructure(context, start);
    versions.push({ type: list.vlq(), data: list.block().bytes.data });
  }
  if (list.bytes.offset - start !== length) {
    const message = `International contents state ${length} bytes, and have ${list.bytes.offset - start}`;
    context.diagnostics.repair('warning', 'xmf-length', start, message);
  }
  return { kind: 'international', versions };
}

function readMetaDatum(list: QuantityReader, context: XmfContext): XmfMetaDatum {
  countStructure(context, list.bytes.offset);
  const nameLength = list.vlq();
  return { field: nameLength === 0 ? list.vlq() : list.string(nameLength), contents: readFieldContents(list, context) };
}

/** RP-030 3.2.1. */
export function readMetaData(header: QuantityReader, context: XmfContext): NodeMetaData {
  const list = header.block();
  const metaData: XmfMetaDatum[] = [];
  while (list.bytes.remaining > 0) {
    const { position, offset } = list.bytes;
    const widthCount = list.widths.length;
    const datum = rescuing(() => readMetaDatum(list, context));
    if (!datum) {
      context.diagnostics.report('warning', 'xmf-meta-data', offset, 'A meta-data item passes the end of its list');
      list.widths.length = widthCount;
      return { metaData, strayMetaData: list.bytes.data.subarray(position) };
    }
    metaData.push(datum);
  }
  return { metaData };
}

function writeFieldContents(list: QuantityWriter, contents: XmfFieldContents): void {
  if (contents.kind === 'universal') {
    list.vlq(0).block((block) => {
      if (contents.stringFormat !== undefined) block.vlq(contents.stringFormat).bytes.bytes(contents.data);
    });
    return;
  }
  list.vlq(contents.versions.length).block((block) => {
    for (const { type, data } of contents.versions) block.vlq(type).block((version) => version.bytes.bytes(data));
  });
}

export function writeMetaData(header: QuantityWriter, { metaData, strayMetaData }: NodeMetaData): void {
  header.block((list) => {
    for (const { field, contents } of metaData) {
      if (typeof field === 'number') list.vlq(0).vlq(field);
      else list.string(field);
      writeFieldContents(list, contents);
    }
    list.bytes.bytes(strayMetaData ?? []);
  });
}

/** RP-030 3.2.2. */
export function readMetaDataTypes(header: QuantityReader, context: XmfContext): XmfMetaDataType[] {
  const table = header.block();
  const types: XmfMetaDataType[] = [];
  if (table.bytes.remaining === 0) return types;
  const isWhole = rescuing(() => {
    for (let count = table.vlq(); count > 0; count--) {
      countStructure(context, table.bytes.offset);
      types.push({ type: table.vlq(), stringFormat: table.vlq(), language: table.string() });
    }
    return types.length > 0 && table.bytes.remaining === 0;
  });
  if (!isWhole) {
    const message = 'The length of the meta-data types table is not that of its entries';
    context.diagnostics.repair('warning', 'xmf-meta-data', table.bytes.baseOffset, message);
  }
  return types;
}

export function writeMetaDataTypes(header: QuantityWriter, types: readonly XmfMetaDataType[]): void {
  header.block((table) => {
    if (types.length > 0) table.vlq(types.length);
    for (const { type, stringFormat, language } of types) table.vlq(type).vlq(stringFormat).string(language);
  });
}
