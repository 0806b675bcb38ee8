import { QUEUE_IN_USE } from '../bridge/job-channels';
import { send } from '../bridge/send';
import type { Bytes } from '../core/bytes';
import type { Compression } from '../core/wire-size';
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

/** What a body would take on the wire. */
export const wireSizeOf = (body: Bytes, compression: Compression): Promise<number> =>
  navigator.locks.request(QUEUE_IN_USE, { mode: 'shared' }, async () => {
    await openOffscreen();
    return send('wire.size', { body, compression });
  });
