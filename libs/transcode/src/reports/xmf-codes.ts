import type { CodeTable } from '#formats';

/** The rules of the targets `xmf`, `xmf0`, `xmf1`, `mxmf` and `rmid`. */
export const CONTAINER_RULES = {
  'container-format': 'The file must be in the container format of the profile.',
  'xmf-file-type': 'RP-031 2.2: the root node states the XMF File Type of the profile.',
  'xmf-resource-format': 'RP-030 5.3, RP-031 2.3: each file node states the format that its resource has.',
  'xmf-resource-kind': 'RP-031 2.2: resources are SMFs, DLS banks or custom data, and no digital audio.',
  'xmf-smf-format': 'RP-031 2.2: Type 0 holds SMFs of format 0, and the other types those of format 0 or 1.',
  'xmf-node-name': 'RP-030 5.2.1: a Node Name is unique in the file.',
  'xmf-root-field': 'RP-030 5.2.2, RP-031 2.4.1: XMF File Type and Autostart belong in the root node.',
  'xmf-autostart-missing': 'RP-031 4.2: a player starts only the SMF that Autostart names.',
  'xmf-preload-missing': 'RP-031 4.2: a player need load only the banks that are marked for Preload.',
  'xmf-external-reference': 'RP-031 2.2.3: a player that cannot follow a URI must decline the file.',
  'xmf-private-unpacker': "RP-030 5.1: a player need have only the standard unpackers, and not a manufacturer's.",
  'xmf-bank-overlap': 'RP-031 3.2: no two banks assign the same bank number and program.',
  'xmf-patch-prefix': 'RP-031 3.1: a track that plays DLS instruments starts with a Patch Type Prefix that says so.',
  'xmf-system-message': 'RP-031 3.1: no track switches General MIDI on or off.',
  'xmf-bank-offset': 'Android refuses a bank that starts at an odd offset in the file.',
  'mxmf-header': 'Android takes Mobile XMF as version 2.00, file type 2, revision 1, with its tree inside the file.',
  'mxmf-layout': 'Mobile XMF is one folder with at most one DLS bank and then one SMF, each at an even offset.',
  'mxmf-reference': 'Android follows only in-line folders, and resources that are in line or at an offset in the file.',
  'mxmf-packed': 'Android has no unpackers, not even zlib.',
  'mxmf-sequence': 'Android plays 128 tracks at most, and takes a SMPTE division for 192 ticks a quarter.',
  'mxmf-content-description': 'The SMF node has a Content Description with a row for each channel of the MIP message.',
  'mxmf-bank-structure':
    'Android needs a pool table, an instrument, a region, a wave and a connection, and no condition.',
  'mxmf-bank-size': 'Android takes 256 instruments, 2,048 regions, 2,048 articulations and 1,024 waves of 1 MiB.',
  'mxmf-wave-format': 'Android plays only mono waves of 8-bit or 16-bit PCM.',
  'mxmf-wave-loop': 'Android refuses a bank with a loop that has no sample after its end.',
  'mxmf-wave-attenuation': "A 64-bit Android ignores a region's attenuation, which upsets the balance.",
  'mxmf-drum-flag': 'A 64-bit Android does not find an instrument that has the drum flag, and plays its own drums.',
  'mxmf-key-range': "Each of Android's General MIDI instruments is silent outside its own range of keys.",
  'mxmf-polyphony': 'Android has 64 voices, and silences each channel whose MIP value is higher.',
  'mxmf-wave-loop-points':
    'Some builds of Android count loop points in bytes, and play noise if a loop has an even length.',
  'mxmf-headroom': "Android's synthesizer has no limiter, and clips a mix that passes full scale.",
  'mxmf-wave-gain': 'Android takes a gain above 0 dB for 0 dB.',
  'mxmf-bank-number':
    'Android finds an instrument only by its exact bank, which is 0x79, or 0x78 for drums, unless selected.',
  'rmid-smf-format': 'An RMID file holds an SMF of format 0 or 1, which all players take.',
} as const satisfies CodeTable;
