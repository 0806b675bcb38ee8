import { leaveEveryPage } from './jobs/page-host';

let opening: Promise<void> | null = null;

async function open(): Promise<void> {
  if (await chrome.offscreen.hasDocument()) return;
  await leaveEveryPage();
  await chrome.offscreen.createDocument({
    url: 'src/offscreen/index.html',
    reasons: ['WORKERS', 'BLOBS'],
    justification: 'Runs the stream jobs and inspections that the user has started, also while the popup is closed.',
  });
}

/** Opens the document that runs jobs and inspections, unless it is open. It closes itself when it is idle. */
export function openOffscreen(): Promise<void> {
  opening ??= open().finally(() => {
    opening = null;
  });
  return opening;
}
