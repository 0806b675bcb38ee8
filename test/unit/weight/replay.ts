// Plays events that were recorded from Chrome (scripts/record-events.mjs) through core, as the service worker would.
import { readFileSync } from 'node:fs';
import { vi } from 'vitest';
import { DebuggerLoad } from '../../../src/core/counting/debugger-load';
import { Settling } from '../../../src/core/counting/settling';
import { TabPages } from '../../../src/core/counting/tab-pages';

export function recording(name, mode) {
  const [visit, ...events] = readFileSync(`test/fixtures/events/${name}.${mode}.jsonl`, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  return { ...visit, mode, events };
}

const LIVE_EVENTS = {
  'webNavigation.onBeforeNavigate': (pages, details) => pages.beforeNavigate(details),
  'webNavigation.onCommitted': (pages, details) => pages.commit(details),
  'webNavigation.onErrorOccurred': (pages, details) => pages.navigationFailed(details),
  'webRequest.onResponseStarted': (pages, details) => pages.addRequest(details),
  'webRequest.onBeforeRedirect': (pages, details) => pages.addRequest(details),
  'webRequest.onCompleted': (pages, details) => pages.endRequest(details),
  'webRequest.onErrorOccurred': (pages, details) => pages.endRequest(details) || pages.addRequest(details),
  timings: (pages, { frame, top, batch, timings, marks }) =>
    pages.addTimings({ ...frame, frameType: top ? 'outermost_frame' : undefined }, batch, timings, marks),
};

/** Answers with the tab's pages. Events for which `isLate` holds arrive only after the debugger has left. */
export function replay({ mode, warm, events }, isLate = () => false) {
  const pages = new TabPages();
  if (mode === 'exact') pages.exact = warm ? 'warm' : 'cold';
  const mainFrame = events.find(([, name]) => name === 'Page.frameNavigated')?.[2].params.frame.id;
  const targets = new Map([[undefined, { id: mainFrame, context: 'page', url: '' }]]);
  const load = { settling: new Settling(), shown: [], fail() {} };
  const debuggerLoad = new DebuggerLoad({ pages, changed() {} }, mainFrame, load, () => false);
  function play([time, name, details]) {
    vi.setSystemTime(time);
    const { sessionId, params } = details;
    if (name in LIVE_EVENTS) LIVE_EVENTS[name](pages, details);
    else if (name !== 'Target.attachedToTarget') debuggerLoad.handle({ method: name, params }, targets.get(sessionId));
    else
      targets.set(params.sessionId, { id: params.targetInfo.targetId, context: 'frame', url: params.targetInfo.url });
  }
  try {
    for (const event of events) if (!isLate(event)) play(event);
    debuggerLoad.end();
    pages.endExact(events.at(-1)[0]);
    for (const event of events) if (isLate(event)) play(event);
  } finally {
    vi.useRealTimers();
  }
  return pages;
}
