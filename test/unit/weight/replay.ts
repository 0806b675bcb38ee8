// Plays events that were recorded from Chrome (scripts/record-events.mjs) through the service worker's own routing.
import { readFileSync } from 'node:fs';
import { vi } from 'vitest';
import { DebuggerLoad } from '../../../src/core/counting/debugger-load';
import { LiveRouting } from '../../../src/core/counting/live-routing';
import { Settling } from '../../../src/core/counting/settling';
import { TabPages } from '../../../src/core/counting/tab-pages';

export function recording(name, mode) {
  const [visit, ...events] = readFileSync(`test/fixtures/events/${name}.${mode}.jsonl`, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  return { ...visit, mode, events };
}

const TAB_ID = 1;

/** One tab in a browser where live mode is on. The recordings hold no worker's requests, which name no tab. */
function routingFor(pages) {
  const tab = { id: TAB_ID, pages, recording: null, changed: async () => {} };
  return new LiveRouting({
    withTab: (_, use) => use(tab),
    isPaused: () => false,
    hasFullAccess: () => true,
    isOwnTraffic: () => false,
    isTaggedAsOwn: () => false,
    noteOrigin() {},
    tabsOf: () => [TAB_ID],
    injectTimingScript() {},
  });
}

/** Answers with the tab's pages. Events for which `isLate` holds arrive only after the debugger has left. */
export function replay({ mode, warm, events }, isLate = () => false) {
  const pages = new TabPages();
  if (mode === 'exact') pages.exact = warm ? 'warm' : 'cold';
  const mainFrame = events.find(([, name]) => name === 'Page.frameNavigated')?.[2].params.frame.id;
  const targets = new Map([[undefined, { id: mainFrame, context: 'page', url: '' }]]);
  const load = { settling: new Settling(), shown: [], fail() {} };
  const debuggerLoad = new DebuggerLoad({ pages, changed() {} }, mainFrame, load, () => false);
  const live = routingFor(pages);
  function play([time, name, details]) {
    vi.setSystemTime(time);
    const { sessionId, params } = details;
    const [api, event] = name.split('.');
    if (name === 'timings') void live.onTimings(details, { ...details.frame, tabId: TAB_ID });
    else if (api in live) live[api][event]({ ...details, tabId: TAB_ID });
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
