/** What an OMA Download 1.0 descriptor says about one object. */
export interface Descriptor {
  /** The object's, and then that of what it wraps. */
  types: string[];
  size: number;
  objectURI: string;
  installNotifyURI: string;
  name?: string | null;
  vendor?: string | null;
  description?: string | null;
}

export const DESCRIPTOR_MEDIA_TYPE = 'application/vnd.oma.dd+xml';

export const INSTALL_SUCCESS = 900;

export const INSTALL_STATUSES: Readonly<Record<number, string>> = {
  900: 'Success',
  901: 'Insufficient memory',
  902: 'User Cancelled',
  903: 'Loss of Service',
  905: 'Attribute mismatch',
  906: 'Invalid descriptor',
  951: 'Invalid DDVersion',
  952: 'Device Aborted',
  953: 'Non-Acceptable Content',
  954: 'Loader Error',
};

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;' };

function element(name: string, value: string | number | null | undefined, mostCharacters?: number): string {
  const characters = [...String(value ?? '').replace(/[\p{Cc}\p{Cs}\ufffe\uffff]+/gu, ' ')].slice(0, mostCharacters);
  const text = characters.map((character) => ENTITIES[character] ?? character).join('');
  return text === '' ? '' : `  <${name}>${text}</${name}>\n`;
}

/** The descriptor as XML, with its texts cut to the lengths that handsets take. */
export function writeDescriptor(descriptor: Descriptor): string {
  return [
    '<?xml version="1.0" encoding="UTF-8"?>\n<media xmlns="http://www.openmobilealliance.org/xmlns/dd">\n',
    ...descriptor.types.map((type) => element('type', type)),
    element('size', descriptor.size),
    element('objectURI', descriptor.objectURI),
    element('installNotifyURI', descriptor.installNotifyURI),
    element('DDVersion', '1.0'),
    element('name', descriptor.name, 40),
    element('description', descriptor.description, 160),
    element('vendor', descriptor.vendor, 40),
    '</media>\n',
  ].join('');
}

/** The status in an install report. Only the digits are read, since handsets spell the phrase as they like. */
export function readInstallReport(body: string): number | undefined {
  const status = Number(/^\s*(\d{3})(?!\d)/.exec(body)?.[1]);
  return status in INSTALL_STATUSES ? status : undefined;
}
