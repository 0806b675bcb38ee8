import { EMPTY_JOB_FORM, forgetState, JOB_FORM, stateKey, VIEW_KEY, writeState } from '../bridge/popup-state';

const ENTRIES = [
  { id: 'link', title: 'Open link in Weighbridge', contexts: ['link'] },
  { id: 'media', title: 'Open file in Weighbridge', contexts: ['image', 'video', 'audio'] },
] satisfies chrome.contextMenus.CreateProperties[];

/** Fills in the Streams form and shows it. Nothing is fetched until the user starts the job. */
async function openInStreams(address: string, windowId: number): Promise<void> {
  await writeState(stateKey(windowId, JOB_FORM), { ...EMPTY_JOB_FORM, open: true, addresses: [address] });
  await writeState(VIEW_KEY, 'streams');
  const panels = await chrome.runtime.getContexts({ contextTypes: ['SIDE_PANEL'] });
  if (!panels.some((panel) => panel.windowId === windowId)) await chrome.action.openPopup({ windowId });
}

/** Adds the right-click entries, and drops a window's popup state with the window. */
export function supportPopup(): void {
  chrome.runtime.onInstalled.addListener(async () => {
    await chrome.contextMenus.removeAll();
    const targetUrlPatterns = ['http://*/*', 'https://*/*', 'blob:*', 'data:*'];
    for (const entry of ENTRIES) chrome.contextMenus.create({ ...entry, targetUrlPatterns });
  });
  chrome.contextMenus.onClicked.addListener(({ menuItemId, linkUrl, srcUrl }, tab) => {
    const address = menuItemId === 'link' ? linkUrl : srcUrl;
    if (address && tab) void openInStreams(address, tab.windowId);
  });
  chrome.windows.onRemoved.addListener((windowId) => void forgetState(windowId));
}
