// Answers the service worker's orders, and the questions that the report page has about the responses in the store.
import { BODY_CHANNEL, type SentBody } from '../../bridge/inspection';
import { heldMessages } from '../../bridge/messages/inspection';
import { serve } from '../../bridge/serve';
import { sniff } from '../../core/body';
import type { Bytes } from '../../core/bytes';
import { MAX_MAP_BYTES } from '../../core/inspect/limits';
import { searchIn, textBetween } from '../../core/inspect/search';
import { mapTooLarge } from './download';
import { Measuring } from './measuring';
import { HeldRecording, type HeldRequest, heldRecording, hold, leaveTab, receiveBody } from './store';

interface Asked {
  reportId: string;
  requestId: string;
}

const measurings = new WeakMap<HeldRecording, Measuring>();
const measuringOf = (reportId: string): Measuring => measurings.get(heldRecording(reportId)) as Measuring;

async function withBody({ reportId, requestId }: Asked): Promise<[HeldRequest, Bytes]> {
  const request = await heldRecording(reportId).request(requestId);
  if (!request?.bytes) throw new Error('The body of this response was not kept.');
  return [request, request.bytes];
}

export function serveInspections(): void {
  new BroadcastChannel(BODY_CHANNEL).onmessage = ({ data }: MessageEvent<SentBody>) =>
    receiveBody(data.reportId, data.requestId, data.bytes);

  serve(heldMessages, {
    async 'inspection.hold'({ reportId, tabId, url, work }) {
      const recording = new HeldRecording(reportId, tabId, url);
      const measuring = new Measuring(recording);
      measurings.set(recording, measuring);
      recording.beforeDrop = () => measuring.halt();
      await hold(recording, work);
      void measuring.run();
    },
    'inspection.resume'({ reportId, work }) {
      heldRecording(reportId).add(work);
      void measuringOf(reportId).run();
    },
    'inspection.halt': ({ reportId }) => measuringOf(reportId).halt(),
    'inspection.leave': ({ tabId }) => leaveTab(tabId),
    async 'inspection.response'({ reportId, requestId }) {
      const recording = heldRecording(reportId);
      const request = await recording.request(requestId);
      if (!request?.headers) return null;
      const { headers, bytes, body } = request;
      return {
        headers,
        refetched: body === 'fetched',
        body: bytes ? { bytes: bytes.length, ...sniff(bytes), charset: recording.charsetOf(request) } : null,
      };
    },
    async 'inspection.body'({ offset, length, ...asked }) {
      const [, bytes] = await withBody(asked);
      return bytes.slice(offset, offset + length);
    },
    async 'inspection.text'({ offsets, ...asked }) {
      const [request, bytes] = await withBody(asked);
      return textBetween(bytes, offsets, heldRecording(asked.reportId).charsetOf(request));
    },
    async 'inspection.search'({ reportId, requestId, text, matchCase, first }) {
      const bodies = (await heldRecording(reportId).responses()).flatMap(({ row, bytes, missing, charset }) =>
        bytes?.length && !missing && (requestId ?? row.id) === row.id ? [[row.id, bytes, charset] as const] : [],
      );
      return searchIn(bodies, text, matchCase, first, () => scheduler.yield());
    },
    'inspection.image'({ reportId, requestId }) {
      const { results, smallerImages } = measuringOf(reportId);
      const [bytes, image] = [smallerImages.get(requestId), results.get(requestId)?.measured?.image];
      if (!bytes || !image) throw new Error('This image did not become smaller.');
      const { width, height } = image.resized ?? image;
      return { bytes, width, height };
    },
    async 'inspection.map'({ file, ...asked }) {
      const [request] = await withBody(asked);
      if (file && file.size > MAX_MAP_BYTES) throw mapTooLarge();
      await measuringOf(asked.reportId).useMap(request, file ? { text: await file.text() } : 'allowed');
    },
  });
}
