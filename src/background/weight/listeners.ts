// Every listened event costs the page time, so there are few, and none with `extraHeaders`.
import { live } from './live';

const FILTER = { urls: ['http://*/*', 'https://*/*', 'ws://*/*', 'wss://*/*'] };

interface BrowserEvent {
  addListener(listener: never, ...options: never[]): void;
  removeListener(listener: never): void;
}

/** Events that arrived before the worker had read its settings, in order. */
let held: (() => void)[] | null = [];
let listening = { live: false, recordings: false };

function subscription<Details>(
  event: BrowserEvent,
  handle: (details: Details) => void,
  ...options: unknown[]
): { add(): void; remove(): void } {
  const listener = (details: Details): void => {
    if (held) held.push(() => handle(details));
    else handle(details);
  };
  return {
    add: () => event.addListener(listener as never, ...(options as never[])),
    remove: () => event.removeListener(listener as never),
  };
}

const { webRequest, webNavigation } = chrome;
const FOR_LIVE_MODE = [
  subscription(webRequest.onResponseStarted, live.webRequest.onResponseStarted, FILTER, ['responseHeaders']),
  subscription(webRequest.onBeforeRedirect, live.webRequest.onBeforeRedirect, FILTER, ['responseHeaders']),
  subscription(webRequest.onCompleted, live.webRequest.onCompleted, FILTER),
  subscription(webRequest.onErrorOccurred, live.webRequest.onErrorOccurred, FILTER),
  subscription(webNavigation.onBeforeNavigate, live.webNavigation.onBeforeNavigate),
  subscription(webNavigation.onCommitted, live.webNavigation.onCommitted),
  subscription(webNavigation.onErrorOccurred, live.webNavigation.onErrorOccurred),
];

/** Only a recording needs to know when a load is over, and these would slow every other page. */
const FOR_RECORDINGS = [
  subscription(webRequest.onBeforeRequest, live.webRequest.onBeforeRequest, FILTER),
  subscription(webNavigation.onCompleted, live.webNavigation.onCompleted),
];

/** Adds or removes the listeners. Once all are removed, page loads no longer wake the worker. */
export function setListening(wanted: typeof listening): void {
  if (wanted.live !== listening.live) for (const { add, remove } of FOR_LIVE_MODE) (wanted.live ? add : remove)();
  if (wanted.recordings !== listening.recordings) {
    for (const { add, remove } of FOR_RECORDINGS) (wanted.recordings ? add : remove)();
  }
  listening = wanted;
}

export function releaseHeldEvents(): void {
  const events = held ?? [];
  held = null;
  for (const handle of events) handle();
}
