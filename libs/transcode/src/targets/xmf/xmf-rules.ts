import {
  outlineDls,
  type ParsedFile,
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
import type { Findings, Place } from './findings.js';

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
    if (!stated) findings.error('xmf-resource-format', placeOf(node), 'The node has no Resource Format field');
    else if (contents && !formatsOf(contents.body).includes(stated)) {
      findings.warning('xmf-resource-format', placeOf(node), `The node states ${stated}, which its resource is not`);
    }
  }
}

function checkResources(resources: readonly XmfResource[], type: number, findings: Findings): void {
  const assigned = new Map<string, XmfBody>();
  for (const { node, contents, preload } of resources) {
    const [body, at] = [contents?.body, placeOf(node)];
    if (body?.kind === 'smf' && body.smf.header.format > type) {
      findings.error('xmf-smf-format', at, `The SMF has format ${body.smf.header.format}`);
    }
    if (body?.kind === 'data' && tagAt(body.bytes, 8) === 'WAVE')
      findings.error('xmf-resource-kind', at, 'The resource is a WAV file');
    if (body?.kind !== 'dls') continue;
    if (!preload)
      findings.warning(
        'xmf-preload-missing',
        at,
        'The bank is not marked for Preload',
        'Add a Preload field to its node.',
      );
    for (const { bankMsb, bankLsb, program, drums } of outlineDls(body.dls).instruments) {
      const address = `${drums ? 'drum ' : ''}bank ${bankMsb}/${bankLsb}, program ${program}`;
      if ((assigned.get(address) ?? body) !== body)
        findings.error('xmf-bank-overlap', at, `An earlier bank also has ${address}`);
      assigned.set(address, body);
    }
  }
}

function checkNodes(document: XmfDocument, findings: Findings): void {
  const names = new Set<string>();
  for (const node of xmfNodes(document)) {
    const [at, name, { reference }] = [placeOf(node), xmfNameField(node, XmfField.nodeName), node];
    if (name !== undefined && names.has(name)) findings.error('xmf-node-name', at, 'An earlier node has the same name');
    if (name !== undefined) names.add(name);
    if (
      node !== document.root &&
      node.metaData.some(({ field }) => field === XmfField.fileType || field === XmfField.autostart)
    ) {
      findings.warning(
        'xmf-root-field',
        at,
        'The node has a field that counts only in the root',
        'Move the field to the root node.',
      );
    }
    if ('uri' in reference && !/^(#|$)/.test(reference.uri))
      findings.warning(
        'xmf-external-reference',
        at,
        `The node refers to "${reference.uri}"`,
        'Store the resource in the file.',
      );
    if (node.unpackers.some(({ id }) => id.space !== 'standard')) {
      findings.warning(
        'xmf-private-unpacker',
        at,
        'The resource needs a private unpacker',
        'Store it unpacked, or with standard zlib.',
      );
    }
  }
}

function checkSequence({ document, song }: ParsedFile<XmfDocument>, findings: Findings): void {
  const { smf, node } = xmfSequence(document);
  if (xmfNameField(document.root, XmfField.autostart) === undefined) {
    findings.warning(
      'xmf-autostart-missing',
      placeOf(document.root),
      'The root node has no Autostart field',
      'Add one with the name of the SMF node.',
    );
  }
  let asksForBank = false;
  for (const event of smfFormat.events(smf)) {
    asksForBank ||= event.type === 'patchTypePrefix' && event.patchType === 'dls';
    if (!SYSTEM_SWITCHES.includes(event.type)) continue;
    const place = `${placeOf(node).place}, ${event.track}, tick ${event.tick}`;
    findings.warning(
      'xmf-system-message',
      { place, offset: node.offset },
      'Players ignore this message',
      'Use a Patch Type Prefix in its place.',
    );
  }
  if (!asksForBank && song.instruments.some(({ zones }) => zones.length > 0)) {
    findings.warning(
      'xmf-patch-prefix',
      placeOf(node),
      'The song plays the bank, and no track asks for it',
      'Start those tracks with FF 60 01 03.',
    );
  }
}

/** RP-031. */
export function checkXmfType(file: ParsedFile<XmfDocument>, type: 0 | 1, findings: Findings): void {
  const { document } = file;
  const stated = xmfFileType(document);
  if (stated !== type) {
    findings.error(
      'xmf-file-type',
      placeOf(document.root),
      `The file states ${stated === undefined ? 'no type' : `Type ${stated}`}`,
    );
  }
  const resources = xmfResources(document);
  checkResourceFormats(resources, findings);
  checkResources(resources, type, findings);
  checkNodes(document, findings);
  checkSequence(file, findings);
}
