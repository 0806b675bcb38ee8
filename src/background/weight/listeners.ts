import { onBeforeNavigate, onCommitted, onEnd, onExchange, onNavigationError } from './live';

const FILTER = { urls: ['http://*/*', 'https://*/*', 'ws://*/*', 'wss://*/*'] };

interface BrowserEvent {
  addListener(listener: never, ...options: never[]): void;
  removeListener(listener: never): void;
}

/** Events that arrived before the worker had read its settings, in order. */
let held: (() => void)[] | null = [];
let listening = false;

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
const SUBSCRIPTIONS = [
  subscription(webRequest.onResponseStarted, onExchange, FILTER, ['responseHeaders']),
  subscription(webRequest.onBeforeRedirect, onExchange, FILTER, ['responseHeaders']),
  subscription(webRequest.onCompleted, onEnd, FILTER),
  subscription(webRequest.onErrorOccurred, onEnd, FILTER),
  subscription(webNavigation.onBeforeNavigate, onBeforeNavigate),
  subscription(webNavigation.onCommitted, onCommitted),
  subscription(webNavigation.onErrorOccurred, onNavigationError),
];

/** Adds or removes every listener of live mode. Once they are removed, page loads no longer wake the worker. */
export function setListening(wanted: boolean): void {
  if (wanted === listening) return;
  listening = wanted;
  for (const { add, remove } of SUBSCRIPTIONS) (wanted ? add : remove)();
}

export function releaseHeldEvents(): void {
  const events = held ?? [];
  held = null;
  for (const handle of events) handle();
}
