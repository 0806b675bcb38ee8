import type { ComponentChildren, JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { useKept } from '../ui/use-kept';

interface Props {
  /** Tells this button from others, in the popup and in the side panel. */
  name: string;
  class: string;
  accept?: string;
  multiple?: boolean;
  onFiles(files: File[]): void;
  children: ComponentChildren;
}

/**
 * A button that opens the file dialog. On Linux that dialog closes the popup, and everywhere a picked file would be
 * lost with the popup. So the popup hands over to the side panel, which shows the same form. Chrome opens a dialog only
 * for a click in the panel itself, so the button there asks for one.
 */
export function PickFiles({ name, class: className, accept, multiple, onFiles, children }: Props): JSX.Element {
  const input = useRef<HTMLInputElement>(null);
  const button = useRef<HTMLButtonElement>(null);
  const windowId = useRef<number>(undefined);
  const [handedOver, setHandedOver] = useKept('picking-files', '');
  const asksForClick = handedOver === name && document.documentElement.dataset.surface === 'panel';
  useLayoutEffect(() => {
    void chrome.windows.getCurrent().then(({ id }) => {
      windowId.current = id;
    });
  }, []);
  useLayoutEffect(() => {
    if (asksForClick) button.current?.focus();
  }, [asksForClick]);

  function open(): void {
    const inPopup = chrome.extension.getViews({ type: 'popup' }).includes(window);
    setHandedOver(inPopup ? name : '');
    if (inPopup) void chrome.sidePanel.open({ windowId: windowId.current ?? 0 }).then(() => window.close());
    else input.current?.click();
  }
  function take({ currentTarget }: { currentTarget: HTMLInputElement }): void {
    onFiles([...(currentTarget.files ?? [])]);
    currentTarget.value = '';
  }
  return (
    <>
      <button
        ref={button}
        type="button"
        class={`${className} ${asksForClick ? 'primary' : ''}`}
        disabled={handedOver === undefined}
        onClick={open}
      >
        {children}
        {asksForClick && ' here'}
      </button>
      <input ref={input} type="file" accept={accept} multiple={multiple} hidden onChange={take} />
    </>
  );
}
