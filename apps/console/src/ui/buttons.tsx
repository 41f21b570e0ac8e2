import { type ButtonHTMLAttributes, type ReactNode, useState } from 'react';
import { useAction } from '../api/actions.js';
import { isRepeatedClick } from './forms.js';
import { Icon } from './Icon.js';
import { saveFile } from './save-file.js';
import { Failure } from './states.js';
import { Dialog } from './surfaces.js';

type ButtonProps = Omit<ButtonHTMLAttributes<HTMLButtonElement>, 'onClick'> & { onClick: () => void };

/** A button that a double click presses once. */
export function Button({ onClick, ...button }: ButtonProps): ReactNode {
  return <button type="button" {...button} onClick={(event) => isRepeatedClick(event) || onClick()} />;
}

interface ConfirmProps {
  label: string;
  /** What it is done to, as in "the key Shop". */
  subject: string;
  consequence: string;
  isHarmless?: boolean;
  disabled?: boolean;
  onConfirm: () => void;
}

/** Asks first, in a dialog where neither a second click nor a second Enter says yes. */
export function ConfirmButton({
  label,
  subject,
  consequence,
  isHarmless,
  disabled,
  onConfirm,
}: ConfirmProps): ReactNode {
  const [isAsking, setAsking] = useState(false);
  const close = (): void => setAsking(false);
  return (
    <>
      <Button className={isHarmless ? 'compact' : 'compact danger'} disabled={disabled} onClick={() => setAsking(true)}>
        {label}
      </Button>
      {isAsking && (
        <Dialog title={`${label} ${subject}?`} onClose={close}>
          <p>{consequence}</p>
          <div className="row">
            <Button onClick={close}>Cancel</Button>
            <Button
              className="primary"
              onClick={() => {
                close();
                onConfirm();
              }}
            >
              Yes, {label.toLowerCase()}
            </Button>
          </div>
        </Dialog>
      )}
    </>
  );
}

type DownloadProps = Omit<ButtonProps, 'onClick'> & { file: () => Promise<File> };

/** Fetches a file and offers it. It belongs in a `row`, where a failure takes a line of its own. */
export function DownloadButton({ file, children, ...button }: DownloadProps): ReactNode {
  const download = useAction(async () => saveFile(await file()));
  return (
    <>
      <Button className="compact" {...button} aria-busy={download.isPending} onClick={() => download.run()}>
        {download.isPending ? <span className="spinner" /> : <Icon name="download" />}
        {children}
      </Button>
      <Failure error={download.error} />
    </>
  );
}

/** Whether the browser allowed it. */
export async function copyText(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return false;
  }
}
