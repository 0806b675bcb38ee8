// Holds the responses of inspected pages in memory, and answers the questions that the report page has about them.
import { BODY_CHANNEL, heldLock, notHeld, type SentBody } from '../../bridge/inspection';
import { QUEUE_IN_USE } from '../../bridge/job-channels';
import { heldMessages } from '../../bridge/messages/inspection';
import { serve } from '../../bridge/serve';
import { sniff } from '../../core/body';
import { MAX_HELD_BYTES, MAX_MAP_BYTES } from '../../core/inspect/limits';
import { searchIn } from '../../core/inspect/search';
import { mapTooLarge } from './download';
import { HeldPage, type HeldRequest } from './held-page';

/** By report, the one inspected longest ago first. */
const pages = new Map<string, { page: HeldPage; unlock(): void }>();

function pageOf(reportId: string): HeldPage {
  const held = pages.get(reportId);
  if (!held) throw notHeld();
  return held.page;
}

async function requestOf({
  reportId,
  requestId,
}: {
  reportId: string;
  requestId: string;
}): Promise<HeldRequest | undefined> {
  await pageOf(reportId).arrival(requestId);
  return pageOf(reportId).requests.get(requestId);
}

async function drop(isDropped: (page: HeldPage) => boolean): Promise<void> {
  const dropped = [...pages.values()].filter(({ page }) => isDropped(page));
  for (const { page } of dropped) pages.delete(page.reportId);
  await Promise.all(dropped.map(({ page, unlock }) => page.end('interrupted').finally(unlock)));
}

/** Takes the locks that say that the page is held, and that keep this document open. */
function hold(page: HeldPage): Promise<void> {
  const released = Promise.withResolvers<void>();
  pages.set(page.reportId, { page, unlock: released.resolve });
  return new Promise((locked) => {
    void navigator.locks.request(QUEUE_IN_USE, { mode: 'shared' }, () =>
      navigator.locks.request(heldLock(page.reportId), () => {
        locked();
        return released.promise;
      }),
    );
  });
}

function makeRoom(needed: number): Promise<void> {
  let held = [...pages.values()].reduce((sum, { page }) => sum + page.heldBytes, needed);
  return drop(({ heldBytes }) => {
    const isOver = held > MAX_HELD_BYTES;
    held -= heldBytes;
    return isOver;
  });
}

export function serveInspections(): void {
  new BroadcastChannel(BODY_CHANNEL).onmessage = ({ data }: MessageEvent<SentBody>) =>
    pages.get(data.reportId)?.page.receive(data.requestId, data.bytes);

  serve(heldMessages, {
    async 'inspection.hold'(given) {
      await drop(({ tabId, reportId }) => tabId === given.tabId || reportId === given.reportId);
      await makeRoom(
        given.work.reduce((sum, { row, body }) => sum + (body === 'none' ? 0 : (row.decodedBytes ?? 0)), 0),
      );
      const page = new HeldPage(given);
      await hold(page);
      void page.run();
    },
    'inspection.resume': ({ reportId }) => void pageOf(reportId).run(),
    'inspection.halt': ({ reportId }) => pageOf(reportId).end('cancelled'),
    'inspection.drop': ({ tabId }) => drop((page) => page.tabId === tabId),
    async 'inspection.response'(asked) {
      const { headers, bytes } = (await requestOf(asked)) ?? {};
      return headers ? { headers, body: bytes ? { bytes: bytes.length, ...sniff(bytes) } : null } : null;
    },
    async 'inspection.body'({ offset, length, ...asked }) {
      const { bytes } = (await requestOf(asked)) ?? {};
      if (!bytes) throw new Error('The body of this response was not kept.');
      return bytes.slice(offset, offset + length);
    },
    'inspection.search'({ reportId, text, matchCase }) {
      const bodies = [...pageOf(reportId).requests].flatMap(([id, { bytes }]) => (bytes ? [[id, bytes] as const] : []));
      return searchIn(bodies, text, matchCase, () => scheduler.yield());
    },
    async 'inspection.image'(asked) {
      const { webp, results } = (await requestOf(asked)) ?? {};
      const image = results?.measured?.image;
      if (!webp || !image) throw new Error('This image did not become smaller.');
      const { width, height } = image.resized ?? image;
      return { bytes: webp, width, height };
    },
    async 'inspection.map'({ file, ...asked }) {
      const request = await requestOf(asked);
      if (!request?.bytes)
        throw new Error('The body of this response was not kept, so there is nothing to break down.');
      if (file && file.size > MAX_MAP_BYTES) throw mapTooLarge();
      await pageOf(asked.reportId).useMap(request, file ? { text: await file.text() } : 'allowed');
    },
  });
}
