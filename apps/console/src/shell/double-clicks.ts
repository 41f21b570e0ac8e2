import { isRepeatedClick } from '../ui/forms.js';

/** A click that opens or closes a dialog leaves another control under the pointer, which a second click must not press. */
export function keepDoubleClicksInPlace(): void {
  let firstDialog: Element | null = null;
  const onClick = (event: MouseEvent): void => {
    const dialog = (event.target as Element).closest('dialog');
    if (!isRepeatedClick(event)) firstDialog = dialog;
    else if (dialog !== firstDialog) {
      event.preventDefault();
      event.stopPropagation();
    }
  };
  addEventListener('click', onClick, { capture: true });
}
