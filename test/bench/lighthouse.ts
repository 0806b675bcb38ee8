// `weigh` beside Lighthouse 12 and the two simple methods, on pages whose server counts what it sends.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { findBrowser } from '../../src/cli/browser/find-browser';
import { cases } from '../support/cases';
import { weighbridge } from '../support/cli';
import { verdictOf } from '../support/judge';
import { serve } from '../support/lab';
import { median, sample } from './measure';
import { install, LOOPBACK_ONLY } from './real-sites';
import { simpleMethods } from './simple-methods';

const FOLDER = 'build/lighthouse';
const CHROME_FLAGS = `--headless --disable-dev-shm-usage${process.getuid?.() === 0 ? ' --no-sandbox' : ''}`;
const ENV = { ...process.env, CHROME_PATH: findBrowser() };

export const installLighthouse = () => install('lighthouse', 'lighthouse@12');

export const weigh = (flags) => async (urls) =>
  (await weighbridge(['weigh', '--json', ...flags, ...urls])).lines.map(({ totals }) => totals ?? {});

const node = (args, env) => promisify(execFile)(process.execPath, args, { env, maxBuffer: 1 << 28 });

/** Its command takes one page a run. */
async function lighthouseCommand(urls) {
  const flags = [
    ...['--only-audits=total-byte-weight', '--disable-full-page-screenshot', '--output=json', '--quiet'],
    ...['--no-enable-error-reporting', `--chrome-flags=${CHROME_FLAGS}`],
  ];
  const totals = [];
  for (const url of urls) {
    const { stdout } = await node([`${FOLDER}/node_modules/lighthouse/cli/index.js`, url, ...flags], ENV);
    totals.push({ transferBytes: JSON.parse(stdout).audits['total-byte-weight'].numericValue });
  }
  return totals;
}

export async function lighthouseLibrary(urls) {
  const { stdout } = await node(
    ['test/bench/lighthouse-library.mjs', FOLDER, `${CHROME_FLAGS} ${LOOPBACK_ONLY}`, ...urls],
    ENV,
  );
  return stdout.split('\n', urls.length).map((line) => ({ transferBytes: Number(line) }));
}

/** The milliseconds that each of these audits says it would take off the largest paint. */
export async function lighthouseSavings(url, audits) {
  const args = ['test/bench/lighthouse-saving.mjs', FOLDER, `${CHROME_FLAGS} ${LOOPBACK_ONLY}`, url, ...audits];
  return JSON.parse((await node(args, ENV)).stdout);
}

/** Gives a method new servers for these pages, and pairs each of its answers with the truth. */
export async function attempt(method, names) {
  const sites = await Promise.all(names.map((name) => serve(cases[name])));
  const start = performance.now();
  const answers = await method(sites.map(({ url }) => url));
  const seconds = (performance.now() - start) / 1000;
  const pages = sites.map((site, i) => ({ name: names[i], sent: site.bytesSent(), ...answers[i] }));
  for (const site of sites) site.close();
  return { seconds, pages };
}

export function accuracy(method, pages, { live = false, atLeast } = {}) {
  const named = (verdict) =>
    pages.filter((page) => verdictOf(page, page.sent, live) === verdict).map(({ name }) => name);
  const detail = ['flagged', 'wrong']
    .flatMap((verdict) => (named(verdict).length ? `${verdict}: ${named(verdict).join(', ')}` : []))
    .join('; ');
  return { name: `Pages right: ${method}`, value: named('right').length, unit: `of ${pages.length}`, atLeast, detail };
}

export async function* lighthouse({ quick }) {
  installLighthouse();
  const all = Object.keys(cases);
  const timed = all.slice(0, quick ? 4 : 10);
  const rest = quick ? [] : all.slice(timed.length);
  const runs = await sample(quick ? 1 : 3, {
    ours: () => attempt(weigh([]), timed),
    command: () => attempt(lighthouseCommand, timed),
    ...(!quick && { library: () => attempt(lighthouseLibrary, timed) }),
  });
  const speed = (name, rival, atLeast) => {
    const [ours, theirs] = [runs.ours, rival].map((list) => median(list.map(({ seconds }) => seconds)));
    return {
      name,
      value: theirs / ours,
      unit: '×',
      atLeast,
      detail: `${ours.toFixed(1)} s against ${theirs.toFixed(1)} s`,
    };
  };
  yield speed(`Speed of weigh on ${timed.length} pages, against Lighthouse’s command`, runs.command, 3);
  if (!quick) yield speed('The same against its library, in one process and one browser', runs.library);

  const withRest = async ([{ pages }], method) => [...pages, ...(quick ? [] : (await attempt(method, rest)).pages)];
  const names = [...timed, ...rest];
  yield accuracy('exact mode, within 1%', await withRest(runs.ours, weigh([])), { atLeast: names.length });
  yield accuracy('Lighthouse', await withRest(runs.command, lighthouseCommand));
  yield accuracy('live mode, within 2%', (await attempt(weigh(['--live']), names)).pages, { live: true });
  const { pages } = await attempt(simpleMethods, names);
  for (const [method, key] of [
    ['Content-Length', 'contentLength'],
    ['Resource Timing', 'resourceTiming'],
  ]) {
    yield accuracy(
      method,
      pages.map((page) => ({ ...page, transferBytes: page[key] })),
    );
  }
}
