import {
  outlineDls,
  type ParsedFile,
  type Severity,
  smfFormat,
  tagAt,
  type XmfBody,
  type XmfDocument,
  XmfField,
  xmfFileType,
  xmfNameField,
  type XmfNode,
  xmfNodes,
  type XmfResource,
  xmfResources,
  xmfSequence,
  xmfStatedFormat,
} from '#formats';
import type { Place } from '../finding-log.js';
import type { Findings } from './findings.js';

const SYSTEM_SWITCHES = ['gmOn', 'gm2On', 'gmOff'];

export function placeOf(node: XmfNode): Place {
  const name = xmfNameField(node, XmfField.nodeName);
  return { place: name ? `node "${name}"` : `node at byte ${node.offset}`, offset: node.offset };
}

function formatsOf(body: XmfBody): string[] {
  if (body.kind === 'smf') return [body.smf.header.format === 0 ? 'smf0' : 'smf1'];
  return body.kind === 'dls' ? ['dls1', 'dls2', 'dls2.1', 'mobile-dls'] : ['custom'];
}

/** RP-030 5.3. Players go by a resource's signature, so a wrong statement is no error. */
export function checkResourceFormats(resources: readonly XmfResource[], findings: Findings): void {
  for (const { node, path, contents } of resources) {
    const stated = path.map((at) => xmfStatedFormat(at.node)).findLast((format) => format !== undefined);
    if (!stated) findings.add('xmf-resource-format', placeOf(node), 'The node has no Resource Format field');
    else if (contents && !formatsOf(contents.body).includes(stated)) {
      findings.add(
        'xmf-resource-format',
        placeOf(node),
        `The node states ${stated}, which its resource is not`,
        'warning',
      );
    }
  }
}

export function checkBankOffsets(resources: readonly XmfResource[], findings: Findings, severity?: Severity): void {
  for (const { node, contents } of resources) {
    if (contents?.body.kind !== 'dls' || contents.packing || contents.offset % 2 === 0) continue;
    findings.add('xmf-bank-offset', placeOf(node), `The bank starts at byte ${contents.offset}`, severity);
  }
}

function checkResources(resources: readonly XmfResource[], type: number, findings: Findings): void {
  const assigned = new Map<string, XmfBody>();
  for (const { node, contents, preload } of resources) {
    const [body, at] = [contents?.body, placeOf(node)];
    if (body?.kind === 'smf' && body.smf.header.format > type) {
      findings.add('xmf-smf-format', at, `The SMF has format ${body.smf.header.format}`);
    }
    if (body?.kind === 'data' && tagAt(body.bytes, 8) === 'WAVE')
      findings.add('xmf-resource-kind', at, 'The resource is a WAV file');
    if (body?.kind !== 'dls') continue;
    if (!preload) findings.add('xmf-preload-missing', at, 'The bank is not marked for Preload');
    for (const { bankMsb, bankLsb, program, drums } of outlineDls(body.dls).instruments) {
      const address = `${drums ? 'drum ' : ''}bank ${bankMsb}/${bankLsb}, program ${program}`;
      if ((assigned.get(address) ?? body) !== body)
        findings.add('xmf-bank-overlap', at, `An earlier bank also has ${address}`);
      assigned.set(address, body);
    }
  }
}

function checkNodes(document: XmfDocument, findings: Findings): void {
  const names = new Set<string>();
  for (const node of xmfNodes(document)) {
    const [at, name, { reference }] = [placeOf(node), xmfNameField(node, XmfField.nodeName), node];
    if (name !== undefined && names.has(name)) findings.add('xmf-node-name', at, 'An earlier node has the same name');
    if (name !== undefined) names.add(name);
    if (
      node !== document.root &&
      node.metaData.some(({ field }) => field === XmfField.fileType || field === XmfField.autostart)
    ) {
      findings.add('xmf-root-field', at, 'The node has a field that counts only in the root');
    }
    if ('uri' in reference && !/^(#|$)/.test(reference.uri))
      findings.add('xmf-external-reference', at, `The node refers to "${reference.uri}"`);
    if (node.unpackers.some(({ id }) => id.space !== 'standard')) {
      findings.add('xmf-private-unpacker', at, 'The resource needs a private unpacker');
    }
  }
}

function checkSequence({ document, song }: ParsedFile<XmfDocument>, findings: Findings): void {
  const { smf, node } = xmfSequence(document);
  if (xmfNameField(document.root, XmfField.autostart) === undefined) {
    findings.add('xmf-autostart-missing', placeOf(document.root), 'The root node has no Autostart field');
  }
  let asksForBank = false;
  for (const event of smfFormat.events(smf)) {
    asksForBank ||= event.type === 'patchTypePrefix' && event.patchType === 'dls';
    if (!SYSTEM_SWITCHES.includes(event.type)) continue;
    const place = `${placeOf(node).place}, ${event.track}, tick ${event.tick}`;
    findings.add('xmf-system-message', { place, offset: node.offset }, 'Players ignore this message');
  }
  if (!asksForBank && song.instruments.some(({ zones }) => zones.length > 0)) {
    findings.add('xmf-patch-prefix', placeOf(node), 'The song plays the bank, and no track asks for it');
  }
}

/** RP-031. */
export function checkXmfType(file: ParsedFile<XmfDocument>, type: 0 | 1, findings: Findings): void {
  const { document } = file;
  const stated = xmfFileType(document);
  if (stated !== type) {
    findings.add(
      'xmf-file-type',
      placeOf(document.root),
      `The file states ${stated === undefined ? 'no type' : `Type ${stated}`}`,
    );
  }
  const resources = xmfResources(document);
  checkResourceFormats(resources, findings);
  checkBankOffsets(resources, findings);
  checkResources(resources, type, findings);
  checkNodes(document, findings);
  checkSequence(file, findings);
}
