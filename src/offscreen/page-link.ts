import * as v from 'valibot';
import { originOf } from '../bridge/serve';
import { logged } from '../core/log';
import { withTimeout } from '../core/sleep';
import type { FromHost } from '../core/streams/protocol';
import { askServiceWorker } from './ask-service-worker';
import type { Link } from './link';

const text = v.string();
const amount = v.pipe(v.number(), v.finite(), v.minValue(0));

const view = v.object({
  headline: text,
  answer: v.optional(v.picklist(['yes', 'no'])),
  noMatch: v.optional(v.boolean()),
  facts: v.optional(v.array(v.object({ label: text, value: text, code: v.optional(v.boolean()) }))),
  tables: v.optional(
    v.array(
      v.object({
        title: text,
        columns: v.array(text),
        rows: v.pipe(v.array(v.array(text)), v.maxLength(1000)),
        exportable: v.optional(v.boolean()),
      }),
    ),
  ),
});

const snapshot = v.object({
  progress: v.object({ bytesRead: amount, totalBytes: v.nullable(amount), bytesPerSecond: amount, elapsedMs: amount }),
  status: v.nullable(text),
  notes: v.array(text),
  views: v.array(view),
  // A checkpoint can hold an address, so none is taken from a page.
  checkpoint: v.object({}),
});

/** All that a page host may say: text and numbers about its own job, and never an address. */
const pageMessage: v.GenericSchema<unknown, FromHost> = v.variant('type', [
  v.object({ type: v.literal('update'), snapshot }),
  v.object({ type: v.literal('done'), snapshot, results: v.array(v.unknown()) }),
  v.object({ type: v.literal('failed'), snapshot: v.nullable(snapshot), message: text, unreachable: v.boolean() }),
  v.object({ type: v.literal('refused'), blobs: v.array(v.nullable(v.blob())) }),
]);

/** A page that is frozen, or is showing a dialog, does not answer. */
const CONNECT_MS = 3000;
/** The recorders may learn of a request a little after it has ended. */
const OWN_TRAFFIC_LINGER_MS = 5000;
const GONE = 'The page was closed, left or crashed while this job ran in it.';

const expected = new Map<string, { tabId: number; accept(port: chrome.runtime.Port): void }>();

/** Each port name is random, is good once, and only from the tab that it was given to. */
export function acceptPageHosts(): void {
  chrome.runtime.onConnect.addListener((port) => {
    const invitation = expected.get(port.name);
    if (!invitation || originOf(port.sender) !== 'content' || port.sender?.tab?.id !== invitation.tabId) return;
    expected.delete(port.name);
    invitation.accept(port);
  });
}

/** Starts a stream host in a tab. Answers `null` where none can run. */
export async function linkToPage(tabId: number, origin: string): Promise<Link | null> {
  const portName = `stream-job:${crypto.randomUUID()}`;
  const connected = new Promise<chrome.runtime.Port>((accept) => expected.set(portName, { tabId, accept }));
  const entered = askServiceWorker('jobs.enterPage', { tabId, origin, portName }).catch(
    logged('Entering a job’s page', null),
  );
  const leave = async (): Promise<void> => {
    const fragment = await entered;
    if (fragment) setTimeout(() => askServiceWorker('jobs.leavePage', { fragment }), OWN_TRAFFIC_LINGER_MS);
  };
  const port = await withTimeout(
    CONNECT_MS,
    Promise.race([connected, entered.then((fragment) => (fragment ? connected : null))]),
  );
  expected.delete(portName);
  if (!port) {
    void leave();
    return null;
  }
  let receive: Parameters<Link['listen']>[0] = () => {};
  const lost = (message: string): void => receive({ type: 'lost', message });
  port.onDisconnect.addListener(() => {
    void chrome.runtime.lastError;
    lost(GONE);
  });
  port.onMessage.addListener((incoming: unknown) => {
    const parsed = v.safeParse(pageMessage, incoming, { abortEarly: true });
    if (parsed.success) receive(parsed.output);
    else lost('The page sent something that makes no sense, so the job was ended.');
  });
  return {
    post(message) {
      try {
        port.postMessage(message);
      } catch {
        // The port is closed, and the job is told that its page has gone.
        lost(GONE);
      }
    },
    listen(listener) {
      receive = listener;
    },
    close() {
      port.disconnect();
      void leave();
    },
  };
}
