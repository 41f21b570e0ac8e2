import {
  contentDescriptionOf,
  outlineDls,
  type ParsedFile,
  smfTracks,
  type Song,
  type XmfDocument,
  xmfNodes,
  type XmfResource,
  xmfResources,
  xmfSequence,
} from '#formats';
import { WHOLE_FILE } from '../finding-log.js';
import { checkAndroidBank } from './android-bank-rules.js';
import { notesOutOfRange } from './android-keys.js';
import { ANDROID_VOICES } from './android-voices.js';
import type { Findings } from './findings.js';
import { excessDecibels } from './headroom.js';
import { checkBankOffsets, checkResourceFormats, placeOf } from './xmf-rules.js';

const MOST_TRACKS = 128;
/** The estimate of the level errs on the loud side by more than this. */
const DOUBTFUL_DECIBELS = 1;
const HEADER = { place: 'the file header', offset: 0 };

function checkHeader({ version, fileType, treeEndIsExclusive, afterTree }: XmfDocument, findings: Findings): void {
  if (version !== '2.00' || fileType?.type !== 2 || fileType.revision !== 1) {
    const type = fileType ? `, type ${fileType.type}, revision ${fileType.revision}` : '';
    findings.add('mxmf-header', HEADER, `The file has version ${version}${type}`);
  }
  if (treeEndIsExclusive && afterTree.length === 0) {
    findings.add('mxmf-header', HEADER, 'TreeEnd is the length of the file, not the offset of its last byte');
  }
}

function checkNodes(document: XmfDocument, findings: Findings): void {
  for (const node of xmfNodes(document)) {
    const { itemCount, reference, unpackers } = node;
    const at = placeOf(node);
    if (reference.type !== 'inLine' && (reference.type !== 'inFileResource' || itemCount > 0)) {
      findings.add('mxmf-reference', at, `The node has a reference of type ${reference.type}`);
    }
    if (unpackers.some(({ id }) => id.space !== 'standard' || id.id !== 0))
      findings.add('mxmf-packed', at, 'The node is packed');
    if (itemCount > 0 && node !== document.root) findings.add('mxmf-layout', at, 'The file has a subfolder');
  }
}

function checkLayout(resources: readonly XmfResource[], findings: Findings): void {
  const seen = new Set<string>();
  for (const { node, contents } of resources) {
    const kind = contents?.body.kind;
    if (!contents || (kind !== 'smf' && kind !== 'dls')) continue;
    const at = placeOf(node);
    if (seen.has(kind)) findings.add('mxmf-layout', at, `The file has more than one ${kind.toUpperCase()}`, 'error');
    else if (kind === 'dls' && seen.has('smf')) findings.add('mxmf-layout', at, 'The bank comes after the SMF');
    if (kind === 'smf' && contents.offset % 2 === 1) findings.add('mxmf-layout', at, 'The SMF starts at an odd offset');
    seen.add(kind);
  }
}

function checkSequence({ document, song }: ParsedFile<XmfDocument>, findings: Findings): void {
  const { smf, node } = xmfSequence(document);
  const [at, tracks] = [placeOf(node), smfTracks(smf).length];
  if (smf.header.format > 1) findings.add('xmf-smf-format', at, `The SMF has format ${smf.header.format}`);
  if (smf.preamble.length > 0) findings.add('mxmf-sequence', at, 'The SMF does not start with its header');
  if (tracks > MOST_TRACKS) findings.add('mxmf-sequence', at, `The SMF has ${tracks} tracks`);
  if (!('ticksPerQuarter' in smf.header.division)) findings.add('mxmf-sequence', at, 'The SMF has a SMPTE division');
  const description = contentDescriptionOf(node);
  const mip = song.messages.filter((message) => message.type === 'polyphony').at(description?.mipIndex ?? 0);
  // Android reads no meta-data; other handsets choose by this table what they can play.
  if (!description) findings.add('mxmf-content-description', at, 'The node has no whole Content Description');
  else if (mip && description.rows.length < mip.priorities.length) {
    const message = `The table has ${description.rows.length} rows for ${mip.priorities.length} channels`;
    findings.add('mxmf-content-description', at, message);
  }
}

function checkSound(song: Song, findings: Findings): void {
  const excess = excessDecibels(song);
  if (excess > DOUBTFUL_DECIBELS) findings.add('mxmf-headroom', WHOLE_FILE, `The mix is about ${excess} dB too loud`);
  const silent = notesOutOfRange(song).length;
  if (silent > 0) findings.add('mxmf-key-range', WHOLE_FILE, `${silent} notes are outside their instruments' ranges`);
  const priorities = song.messages.flatMap((message) => (message.type === 'polyphony' ? message.priorities : []));
  const muted = new Set(priorities.filter(({ voices }) => voices > ANDROID_VOICES).map(({ part }) => part)).size;
  if (muted > 0) {
    findings.add('mxmf-polyphony', WHOLE_FILE, `${muted} channels ask for more than ${ANDROID_VOICES} voices`);
  }
  const loops = song.instruments.flatMap(({ zones }) =>
    zones.map(({ voice }) => voice.kind === 'sampled' && voice.loop),
  );
  const even = loops.filter((loop) => loop && !loop.untilRelease && (loop.end - loop.start) % 2 === 0).length;
  if (even > 0) findings.add('mxmf-wave-loop-points', WHOLE_FILE, `${even} regions have a loop of even length`);
}

/** Mobile XMF, as Android needs it. The rules of SP-MIDI for its SMF are not among these. */
export function checkMobileXmf(file: ParsedFile<XmfDocument>, findings: Findings): void {
  const { document, diagnostics } = file;
  const resources = xmfResources(document);
  checkHeader(document, findings);
  checkNodes(document, findings);
  checkLayout(resources, findings);
  checkResourceFormats(resources, findings);
  checkBankOffsets(resources, findings, 'error');
  checkSequence(file, findings);
  checkSound(file.song, findings);
  for (const { node, contents, pinnedAt } of resources) {
    if (contents?.body.kind !== 'dls') continue;
    checkAndroidBank(outlineDls(contents.body.dls), placeOf(node), pinnedAt !== undefined, findings);
  }
  for (const { code, offset, message } of diagnostics) {
    if (code === 'xmf-length') findings.add('mxmf-header', { place: `byte ${offset}`, offset }, message);
  }
}
