import { type ReactNode, useEffect, useEffectEvent, useState } from 'react';
import { Icon } from './Icon.js';

interface FilePickerProps {
  label: string;
  /** Makes it a large drop zone in place of a button. */
  hint?: string;
  accept?: string;
  multiple?: boolean;
  /** Leaves dropped files to the page's main picker. */
  isMinor?: boolean;
  onFiles: (files: File[]) => void;
}

/** Takes files from the browser's dialog, or dropped anywhere on the page. */
export function FilePicker({ label, hint, accept, multiple, isMinor, onFiles }: FilePickerProps): ReactNode {
  const [isArmed, setArmed] = useState(false);
  const take = (files: FileList | null | undefined): void => {
    if (files?.length) onFiles([...files]);
  };
  const onDrag = useEffectEvent((event: DragEvent) => {
    if (isMinor || !event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    // The page behind a dialog is not what the user aims at.
    if (document.querySelector('dialog[open]')) return;
    setArmed(event.type === 'dragover');
    if (event.type === 'drop') take(event.dataTransfer.files);
  });
  useEffect(() => {
    const listening = new AbortController();
    for (const type of ['dragover', 'dragleave', 'drop'] as const) {
      window.addEventListener(type, (event) => onDrag(event), { signal: listening.signal });
    }
    return () => listening.abort();
  }, []);
  return (
    <label className={`picker ${hint ? 'dropzone' : 'button'} ${isMinor ? 'compact' : ''} ${isArmed ? 'armed' : ''}`}>
      <Icon name="upload" />
      {hint ? <strong>{label}</strong> : label}
      {hint && <span className="muted">{hint}</span>}
      <input
        className="unseen"
        type="file"
        accept={accept}
        multiple={multiple}
        onChange={({ target }) => {
          take(target.files);
          // So that choosing the same file again is a change.
          target.value = '';
        }}
      />
    </label>
  );
}
