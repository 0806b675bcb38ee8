import * as v from 'valibot';
import { originOf } from '../bridge/serve';
import { within } from '../core/streams/chunks';
import { chore } from './chores';
import type { Link } from './link';
import { pageMessage } from './page-messages';

/** A page that is frozen, or is showing a dialog, does not answer. */
const CONNECT_MS = 3000;
/** The recorders may hear of a request a little after it has ended. */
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
  const entered = chore('jobs.enterPage', { tabId, origin, portName }).catch(() => null);
  const leave = async (): Promise<void> => {
    const fragment = await entered;
    if (fragment) setTimeout(() => chore('jobs.leavePage', { fragment }), OWN_TRAFFIC_LINGER_MS);
  };
  const port = await within(
    CONNECT_MS,
    Promise.race([connected, entered.then((fragment) => (fragment ? connected : null))]),
  );
  expected.delete(portName);
  if (!port) {
    void leave();
    return null;
  }
  let hear: Parameters<Link['listen']>[0] = () => {};
  const lost = (message: string): void => hear({ type: 'lost', message });
  port.onDisconnect.addListener(() => {
    void chrome.runtime.lastError;
    lost(GONE);
  });
  port.onMessage.addListener((incoming: unknown) => {
    const parsed = v.safeParse(pageMessage, incoming, { abortEarly: true });
    if (parsed.success) hear(parsed.output);
    else lost('The page sent something that makes no sense, so the job was ended.');
  });
  return {
    post(message) {
      try {
        port.postMessage(message);
      } catch {
        lost(GONE);
      }
    },
    listen(listener) {
      hear = listener;
    },
    close() {
      port.disconnect();
      void leave();
    },
  };
}
