import { FormatError, type ReadContext } from '../core/index.js';
import { dlsToBank } from '../dls/index.js';
import { type SmfDocument, smfToSong } from '../smf/index.js';
import type { Omission, Song } from '../song/index.js';
import { pinnedContext, type XmfContext } from './contexts.js';
import type { XmfDocument, XmfProblem } from './document.js';
import { MOBILE_FILE_TYPE, nameField, XmfField, xmfFileType } from './fields.js';
import { type XmfResource, xmfResources } from './resolve.js';
import { metadataOnPath } from './song-metadata.js';

/** The SMF that plays, with its place in the tree. */
export interface XmfSequence extends XmfResource {
  smf: SmfDocument;
}

function problemOf({ contents, path, name }: XmfResource): XmfProblem | undefined {
  const subject = name ? `The resource "${name}"` : 'A resource';
  if (contents) {
    const problem = contents.body.kind === 'data' ? contents.body.problem : undefined;
    return problem && { ...problem, message: `${subject} ${problem.message}` };
  }
  const { reference } = path[path.length - 1].node;
  if ('uri' in reference) {
    return { code: 'missing-reference', message: `${subject} is in "${reference.uri}", which was not supplied` };
  }
  const place = 'offset' in reference ? `byte ${reference.offset}, where there is none` : 'an unknown kind of place';
  return { code: 'malformed', message: `${subject} is said to be at ${place}` };
}

/** A resource that several nodes lead to is listed for the first. */
function distinct(resources: XmfResource[]): XmfResource[] {
  const seen = new Set<unknown>();
  return resources.filter(({ contents }) => !contents || (!seen.has(contents) && seen.add(contents)));
}

function sequenceIn(document: XmfDocument, resources: XmfResource[]): XmfSequence {
  const autostart = nameField(document.root, XmfField.autostart);
  const named = resources.filter(({ name }) => autostart !== undefined && name === autostart);
  const candidates = named.some((resource) => problemOf(resource)) ? named : [...named, ...resources];
  for (const resource of candidates) {
    if (resource.contents?.body.kind === 'smf') return { ...resource, smf: resource.contents.body.smf };
  }
  const broken = candidates.find((resource) => problemOf(resource));
  const problem = broken && problemOf(broken);
  if (problem) throw new FormatError(problem.code, problem.message, broken.pinnedAt ?? broken.node.offset);
  if (document.cutShort) throw new FormatError('truncated', 'The XMF file ends before any SMF', document.root.offset);
  throw new FormatError('unsupported', 'The XMF file holds no SMF, so there is nothing to play', document.root.offset);
}

/** The SMF that Autostart names, or else the first. Throws `FormatError` if there is none that can be used. */
export function xmfSequence(document: XmfDocument): XmfSequence {
  return sequenceIn(document, xmfResources(document));
}

/** Protection of any part refuses the file: a song without its own sounds is not the song. */
function reportProblems(resources: XmfResource[], { diagnostics }: XmfContext): void {
  for (const resource of resources) {
    const problem = problemOf(resource);
    const offset = resource.pinnedAt ?? resource.node.offset;
    if (problem?.code === 'protected') throw new FormatError(problem.code, problem.message, offset);
    const code = resource.contents ? 'xmf-resource-unusable' : 'xmf-reference-missing';
    if (problem) diagnostics.report('error', code, offset, problem.message);
  }
}

function omissionsOf(resources: XmfResource[]): Omission[] {
  const count = (kind: string): number => resources.filter(({ contents }) => contents?.body.kind === kind).length;
  return [
    { what: 'further sequences in the XMF file', count: count('smf') - 1 },
    { what: 'custom or unreadable XMF resources', count: count('data') },
  ].filter((omission) => omission.count > 0);
}

export function xmfToSong(document: XmfDocument, context: ReadContext): Song {
  const all = xmfResources(document);
  const resources = distinct(all);
  reportProblems(resources, context);
  const sequence = sequenceIn(document, all);
  const autostart = nameField(document.root, XmfField.autostart);
  if (autostart !== undefined && autostart !== sequence.name) {
    context.diagnostics.report('warning', 'xmf-autostart', document.root.offset, `No SMF is named "${autostart}"`);
  }
  const contextOf = ({ pinnedAt }: XmfResource): ReadContext =>
    pinnedAt === undefined ? context : pinnedContext(context, pinnedAt);
  // Files seldom mark their banks, so all are loaded. Those marked for Preload come last, and so win.
  const banks = resources
    .toSorted((a, b) => Number(a.preload) - Number(b.preload))
    .flatMap((each) =>
      each.contents?.body.kind === 'dls' ? [dlsToBank(each.contents.body.dls, contextOf(each))] : [],
    );
  const container = xmfFileType(document) === MOBILE_FILE_TYPE ? 'mxmf' : 'xmf';
  const song = smfToSong(sequence.smf, contextOf(sequence), { banks, container });
  const own = metadataOnPath(sequence.path, context.encoding);
  const extra = (song.metadata.extra ?? own.extra) && { ...song.metadata.extra, ...own.extra };
  return {
    ...song,
    metadata: { ...song.metadata, ...own, ...(extra && { extra }) },
    omissions: [...song.omissions, ...omissionsOf(resources)],
  };
}
