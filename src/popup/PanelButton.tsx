import type { JSX } from 'preact';

/** Moves the interface from the popup to the side panel, where it stays open. */
export function PanelButton({ windowId }: { windowId: number }): JSX.Element | null {
  if (document.documentElement.dataset.surface === 'panel') return null;
  const move = async (): Promise<void> => {
    await chrome.sidePanel.open({ windowId });
    window.close();
  };
  return (
    <button type="button" class="button icon" title="Move to the side panel" onClick={move}>
      <svg width="18" height="18" viewBox="0 0 18 18" fill="none" stroke="currentColor" stroke-width="1.5" role="img">
        <title>Move to the side panel</title>
        <rect x="2" y="3" width="14" height="12" rx="2" />
        <path d="M11 3v12" />
      </svg>
    </button>
  );
}
