import { type Format, isFormat, type ParsedFile } from '#formats';
import type { Finding, Target } from '../../target.js';
import { FindingLog, type Remedies, WHOLE_FILE } from '../finding-log.js';
import { CONTAINER_RULES } from '../../reports/xmf-codes.js';

const REMEDIES: Remedies<typeof CONTAINER_RULES> = {
  'container-format': ['error', 'Convert the file to this target.'],
  'xmf-file-type': ['error', 'Set field 0 of the root node to the type and revision 0, or convert the file.'],
  'xmf-resource-format': ['error', 'Set field 3 of the node to the format of its resource.'],
  'xmf-resource-kind': ['error', 'Make the audio a wave of a DLS bank, and play it with a note.'],
  'xmf-smf-format': ['error', 'Save the SMF in format 0, or for any type but 0, in format 1.'],
  'xmf-node-name': ['error', 'Rename one of the nodes.'],
  'xmf-root-field': ['warning', 'Move the field to the root node.'],
  'xmf-autostart-missing': ['warning', 'Add field 11 to the root node, with the name of the SMF node.'],
  'xmf-preload-missing': ['warning', 'Add field 12 to the node of the bank.'],
  'xmf-external-reference': ['warning', 'Store the resource in the file.'],
  'xmf-private-unpacker': ['warning', 'Store the resource unpacked, or with standard zlib.'],
  'xmf-bank-overlap': ['error', 'Give one of the instruments another bank number or program.'],
  'xmf-patch-prefix': ['warning', 'Start those tracks with FF 60 01 03.'],
  'xmf-system-message': ['warning', 'Use a Patch Type Prefix in its place.'],
  'xmf-bank-offset': ['warning', 'Pad the header of its node by one byte, or convert the file.'],
  'mxmf-header': ['error', 'Convert the file to mxmf, which writes the header and the lengths anew.'],
  'mxmf-layout': ['warning', 'Put one bank and then one SMF in the root folder, padded to even offsets.'],
  'mxmf-reference': ['error', 'Store the resource in line.'],
  'mxmf-packed': ['error', 'Store the resource unpacked.'],
  'mxmf-sequence': ['error', 'Save the SMF in format 0, with a division in ticks a quarter and nothing before it.'],
  'mxmf-content-description': ['warning', 'Convert the file to mxmf, which computes it.'],
  'mxmf-bank-structure': ['error', 'Save the bank again as Mobile DLS, with an articulation and no conditions.'],
  'mxmf-bank-size': ['error', 'Remove what the song does not play, and split or shorten long waves.'],
  'mxmf-wave-format': ['error', 'Store the wave as mono 16-bit PCM.'],
  'mxmf-wave-loop': ['error', "Add a copy of the loop's first sample after its end, or convert the file."],
  'mxmf-wave-attenuation': ['warning', 'Lower the samples or the velocities in its place, or convert the file.'],
  'mxmf-drum-flag': ['warning', 'Add the kit a second time without the flag, or convert the file.'],
  'mxmf-key-range': ['warning', 'Move the notes by octaves, or convert the file.'],
  'mxmf-polyphony': ['warning', 'Thin the song out and lower its MIP values, or convert the file.'],
  'mxmf-wave-loop-points': ['warning', 'Convert the file, which gives each wave a loop for both ways of counting.'],
  'mxmf-headroom': ['warning', 'Lower the volume of every channel, or convert the file.'],
  'mxmf-wave-gain': ['warning', 'Make the samples louder, or the other instruments quieter.'],
  'mxmf-bank-number': ['warning', 'Move it to bank 0x79 or 0x78, or select its bank before the program change.'],
  'rmid-smf-format': ['error', 'Save the SMF in format 0 or 1.'],
};

export type Findings = FindingLog<typeof CONTAINER_RULES>;

/** A validator that asks for a format, and then runs `check`, which may also give findings of other rules. */
export function validatorOf<Document>(
  format: Format<Document>,
  check: (file: ParsedFile<Document>, findings: Findings) => Finding[] | void,
): Target['validate'] {
  return (file) => {
    const findings = new FindingLog(CONTAINER_RULES, REMEDIES);
    if (!isFormat(file, format)) {
      findings.add('container-format', WHOLE_FILE, `The file is ${file.format.name}, not ${format.name}`);
      return findings.list();
    }
    const others = check(file, findings) ?? [];
    return [...findings.list(), ...others];
  };
}
