import { LEASE_PORT } from '../bridge/debugger-lease';
import { originOf } from '../bridge/serve';
import { messageOf } from '../core/errors';
import { logged } from '../core/log';

interface Attachment {
  holders: number;
  ready: Promise<void>;
}

const attachments = new Map<number, Attachment>();
/** Detaching must finish before the same tab is attached again. */
let detaching: Promise<unknown> = Promise.resolve();

const CAUSES: [RegExp, string][] = [
  [
    /chrome-extension:\/\/ URL of different extension/,
    'Another extension has put a frame in this page, so Chrome will not attach the debugger. Turn that extension off for this site (password managers often do this), or use a profile without it.',
  ],
  [/No tab with/i, 'The tab was closed.'],
  [
    /policy/i,
    'A policy of this browser forbids the debugger. Live mode works without it. For an exact recording, ask your administrator (chrome://policy lists the policies) or use a browser that is not managed.',
  ],
  [
    /Cannot access|Cannot attach to this target|gallery/i,
    'Chrome does not allow the debugger on this page. Try an ordinary web page. If it refuses there too, a policy forbids developer tools (see chrome://policy): live mode works without them.',
  ],
];

async function attach(tabId: number): Promise<void> {
  await detaching;
  try {
    await chrome.debugger.attach({ tabId }, '1.3');
  } catch (error) {
    const text = messageOf(error);
    // Chrome says this only of our own attachment, which outlives a stopped service worker.
    if (text.includes('already attached')) return;
    throw new Error(CAUSES.find(([pattern]) => pattern.test(text))?.[1] ?? `The debugger could not attach: ${text}`);
  }
}

/** Attaches the debugger, or shares the attachment. It detaches when every holder has called the returned function. */
export async function holdDebugger(tabId: number): Promise<() => Promise<void>> {
  const attachment = attachments.get(tabId) ?? { holders: 0, ready: attach(tabId) };
  attachments.set(tabId, attachment);
  attachment.holders++;
  let held = true;
  const release = async (): Promise<void> => {
    if (!held) return;
    held = false;
    if (--attachment.holders > 0 || attachments.get(tabId) !== attachment) return;
    attachments.delete(tabId);
    detaching = Promise.allSettled([detaching, chrome.debugger.detach({ tabId })]).then(() => undefined);
    await detaching;
  };
  try {
    await attachment.ready;
  } catch (error) {
    await release();
    throw error;
  }
  return release;
}

/** Lets go of what a stopped service worker left attached. Detaching fails harmlessly where DevTools is the client. */
async function detachOrphans(): Promise<void> {
  const targets = await chrome.debugger.getTargets();
  await Promise.allSettled(
    targets.filter(({ attached, tabId }) => attached && tabId).map(({ tabId }) => chrome.debugger.detach({ tabId })),
  );
}

export function shareDebugger(): void {
  detaching = detachOrphans();
  chrome.debugger.onDetach.addListener(({ tabId }) => tabId !== undefined && attachments.delete(tabId));
  chrome.runtime.onConnect.addListener((port) => {
    if (!port.name.startsWith(LEASE_PORT)) return;
    if (originOf(port.sender) !== 'extension') return port.disconnect();
    const holding = holdDebugger(Number(port.name.slice(LEASE_PORT.length)));
    let open = true;
    port.onDisconnect.addListener(() => {
      open = false;
      holding.then((release) => release()).catch(logged('Releasing the debugger'));
    });
    holding.then(
      () => open && port.postMessage({ ok: true }),
      (error: unknown) => open && port.postMessage({ ok: false, message: messageOf(error) }),
    );
  });
}
