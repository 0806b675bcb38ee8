import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { withTimeout } from '../core/sleep';

interface Props {
  /** Tells this button from others, in the popup and in the side panel. */
  name: string;
  class: string;
  accept?: string;
  multiple?: boolean;
  onFiles(files: File[]): void;
  children: ComponentChildren;
}

/** How long Chrome lets a click count as a gesture. */
const GESTURE_MS = 5000;
const ASK_AGAIN_MS = 100;

/** A message that is sent during a gesture passes the gesture on, which the panel needs to show the dialog. */
async function pickInPanel(name: string, windowId: number): Promise<void> {
  await chrome.sidePanel.open({ windowId });
  for (const deadline = Date.now() + GESTURE_MS; Date.now() < deadline; ) {
    const asked = chrome.runtime.sendMessage({ pickFiles: name, windowId }).catch(() => false);
    if ((await withTimeout(ASK_AGAIN_MS, asked)) === true) break;
    await new Promise((resolve) => setTimeout(resolve, ASK_AGAIN_MS));
  }
  window.close();
}

/**
 * A button that opens the file dialog. On Linux that dialog closes the popup, and everywhere a picked file would be
 * lost with the popup. So the popup hands over to the side panel, which shows the same form.
 */
export function PickFiles({ name, class: className, accept, multiple, onFiles, children }: Props): JSX.Element {
  const input = useRef<HTMLInputElement>(null);
  const windowId = useRef<number>(undefined);
  useEffect(() => {
    void chrome.windows.getCurrent().then(({ id }) => {
      windowId.current = id;
    });
    const onMessage = (
      message: { pickFiles?: string; windowId?: number } | null,
      sender: chrome.runtime.MessageSender,
      answer: (done: boolean) => void,
    ): void => {
      if (sender.origin !== location.origin || message?.pickFiles !== name || message.windowId !== windowId.current)
        return;
      answer(true);
      input.current?.click();
    };
    if (document.documentElement.dataset.surface === 'panel') chrome.runtime.onMessage.addListener(onMessage);
    return () => chrome.runtime.onMessage.removeListener(onMessage);
  }, [name]);

  function open(): void {
    const inPopup = chrome.extension.getViews({ type: 'popup' }).includes(window);
    if (inPopup && windowId.current !== undefined) void pickInPanel(name, windowId.current);
    else input.current?.click();
  }
  function take({ currentTarget }: { currentTarget: HTMLInputElement }): void {
    onFiles([...(currentTarget.files ?? [])]);
    currentTarget.value = '';
  }
  return (
    <>
      <button type="button" class={className} onClick={open}>
        {children}
      </button>
      <input ref={input} type="file" accept={accept} multiple={multiple} hidden onChange={take} />
    </>
  );
}
