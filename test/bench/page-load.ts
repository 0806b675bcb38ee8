// Each variant has a browser of its own with no debugger attached: the page times itself, and the server says when.
import { setTimeout } from 'node:timers/promises';
import { spawnChromium } from '../support/chromium';
import { inspectTarget } from '../support/inspect-target';
import { comment, serve } from '../support/lab';
import { until } from '../support/until';
import { ratioOfSets, sample } from './measure';

const SCRIPTS = 100;
const LATENCY_MS = 40;
/** Lets the recorder finish storing, so that its work does not fall into the next variant's load. */
const COOL_DOWN_MS = 450;
const INSTALL_MS = 2000;
const WARM_UP_ROUNDS = 2;
const FULL = { setCount: 10, rounds: 10, slowRounds: 3 };
const QUICK = { setCount: 3, rounds: 4, slowRounds: 2 };

const PAGE = `${Array.from({ length: SCRIPTS }, (_, i) => `<script src="/script?${i}"></script>`).join('')}
  <script>onload = () => setTimeout(async () => {
    const [{ loadEventStart }] = performance.getEntriesByType('navigation');
    location.replace(await (await fetch('/loaded?' + (document.hidden ? 'hidden' : loadEventStart))).text());
  });</script>`;

const askBrowser = async (port, path, method) =>
  (await fetch(`http://127.0.0.1:${port}/json${path}`, { method })).json();
const workerOf = (port) =>
  until(async () => (await askBrowser(port, '')).find(({ url }) => /(-loader|listen|idle)\.js$/.test(url)));

async function pause({ port }) {
  const worker = await workerOf(port);
  const paused = async () => {
    await chrome.storage.local.set({ settings: { formatVersion: 1, value: { paused: true, pausedSites: [] } } });
    return !chrome.webRequest.onCompleted.hasListeners();
  };
  const target = inspectTarget(port, worker.id);
  await until(() => target.evaluate(paused).catch(() => false));
}

/** The welcome page may open after the timed one and hide it, and Chrome loads a hidden page over half the connections. */
async function closeWelcomePage(port) {
  const { id } = await until(async () => (await askBrowser(port, '')).find(({ url }) => url.includes('/welcome/')));
  await fetch(`http://127.0.0.1:${port}/json/close/${id}`);
}

async function startLoader(extensions) {
  const body = comment(2000, 'script');
  let latency = 0;
  let loads = 0;
  let onLoaded;
  const nextLoad = () => new Promise((resolve) => (onLoaded = resolve));
  let waiting = nextLoad();
  const site = await serve(() => ({
    '/': PAGE,
    '/script': async (_req, res) => {
      if (latency) await setTimeout(latency);
      res.setHeader('content-type', 'text/javascript').setHeader('cache-control', 'no-store').end(body);
    },
    '/loaded': (req, res) => onLoaded({ ms: Number(req.url.split('?')[1]), res }),
  }));
  const browser = await spawnChromium({ extensions, pinned: false });
  // A page that loads while an extension is being installed can have its requests cut off.
  if (extensions.length) await workerOf(browser.port);
  if (extensions.includes('dist')) await closeWelcomePage(browser.port);
  await setTimeout(INSTALL_MS);
  await askBrowser(browser.port, `/new?${site.url}`, 'PUT');
  await waiting;
  return {
    browser,
    async load(withLatency) {
      const { res } = await waiting;
      latency = withLatency;
      waiting = nextLoad();
      res.end(`/?${++loads}`);
      const { ms } = await waiting;
      if (Number.isNaN(ms)) throw new Error('The timed page was hidden, so its load says nothing.');
      await setTimeout(COOL_DOWN_MS);
      return ms;
    },
    close: () => browser.close().then(site.close),
  };
}

/** One set of new browsers. Two browsers differ by a little for their whole lives, so a full run uses several sets. */
async function sampleSet({ rounds, slowRounds }) {
  const loaders = await Promise.all(
    [[], ['test/bench/permission-only'], ['test/bench/empty-listeners'], ['dist'], ['dist']].map(startLoader),
  );
  const [none, permitted, empty, live, paused] = loaders;
  try {
    await pause(paused.browser);
    const fast = Object.fromEntries(
      Object.entries({ none, permitted, empty, live, paused }).map(([name, { load }]) => [name, () => load(0)]),
    );
    await sample(WARM_UP_ROUNDS, fast);
    const slow = {
      slowNone: () => none.load(LATENCY_MS),
      slowEmpty: () => empty.load(LATENCY_MS),
      slowLive: () => live.load(LATENCY_MS),
    };
    return { ...(await sample(rounds, fast)), ...(await sample(slowRounds, slow)) };
  } finally {
    await Promise.all(loaders.map(({ close }) => close()));
  }
}

export async function* pageLoad({ quick }) {
  const scale = quick ? QUICK : FULL;
  const sets = [];
  for (let i = 0; i < scale.setCount; i++) sets.push(await sampleSet(scale));
  const ratio = (name, a, b, atMost) => {
    const { value, interval, medians, ratios } = ratioOfSets(sets.map((set) => [set[a], set[b]]));
    return {
      name,
      value,
      interval,
      unit: '×',
      atMost,
      detail: `${medians.map((ms) => `${ms.toFixed(0)} ms`).join(' against ')}; by set ${ratios.map((each) => each.toFixed(2)).join(' ')}`,
    };
  };
  yield ratio('100 scripts, paused, against the webRequest permission alone', 'paused', 'permitted', 1.03);
  yield ratio('Live mode, against empty listeners', 'live', 'empty', 1.05);
  yield ratio('The same at 40 ms latency', 'slowLive', 'slowEmpty', 1.02);
  yield ratio('Paused, against no extension', 'paused', 'none');
  yield ratio('Live mode, against no extension', 'live', 'none');
  yield ratio('The same at 40 ms latency', 'slowLive', 'slowNone');
  yield ratio('Chrome’s share: empty listeners against no extension, 40 ms', 'slowEmpty', 'slowNone');
  yield ratio('Chrome’s share: the webRequest permission against no extension', 'permitted', 'none');
}
