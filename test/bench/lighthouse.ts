// `weigh` beside Lighthouse 12 and the two simple methods, on pages whose server counts what it sends.
import { execFile, execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { promisify } from 'node:util';
import { cases } from '../support/cases';
import { weighbridge } from '../support/cli';
import { verdictOf } from '../support/judge';
import { serve } from '../support/lab';
import { median, sample } from './measure';
import { simpleMethods } from './simple-methods';

const FOLDER = 'build/lighthouse';
const TIMED_PAGES = 10;

function installLighthouse() {
  if (existsSync(`${FOLDER}/node_modules/lighthouse`)) return;
  console.error(`  Installing Lighthouse 12 into ${FOLDER}…`);
  const args = ['install', '--prefix', FOLDER, '--ignore-scripts', '--no-audit', '--no-fund', 'lighthouse@12'];
  execFileSync('npm', args, { stdio: ['ignore', 'ignore', 'inherit'], shell: process.platform === 'win32' });
}

const weigh = (flags) => async (urls) =>
  (await weighbridge(['weigh', '--json', ...flags, ...urls])).lines.map(({ totals }) => totals ?? {});

async function runLighthouse(urls) {
  const { stdout } = await promisify(execFile)(process.execPath, ['test/bench/run-lighthouse.mjs', FOLDER, ...urls]);
  return stdout.split('\n', urls.length).map((line) => ({ transferBytes: Number(line) }));
}

/** Gives a method new servers for these pages, and pairs each of its answers with the truth. */
async function attempt(method, names) {
  const sites = await Promise.all(names.map((name) => serve(cases[name])));
  const start = performance.now();
  const answers = await method(sites.map(({ url }) => url));
  const seconds = (performance.now() - start) / 1000;
  const pages = sites.map((site, i) => ({ name: names[i], sent: site.bytesSent(), ...answers[i] }));
  for (const site of sites) site.close();
  return { seconds, pages };
}

function accuracy(method, pages, { live = false, atLeast } = {}) {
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
  const [timed, rest] = [all.slice(0, TIMED_PAGES), quick ? [] : all.slice(TIMED_PAGES)];
  const runs = await sample(quick ? 1 : 3, {
    ours: () => attempt(weigh([]), timed),
    theirs: () => attempt(runLighthouse, timed),
  });
  const [ours, theirs] = [runs.ours, runs.theirs].map((list) => median(list.map(({ seconds }) => seconds)));
  const detail = `${ours.toFixed(1)} s against ${theirs.toFixed(1)} s`;
  yield {
    name: 'Speed of `weigh` on ten pages, against Lighthouse',
    value: theirs / ours,
    unit: '×',
    atLeast: 3,
    detail,
  };

  const withRest = async ([{ pages }], method) => [...pages, ...(quick ? [] : (await attempt(method, rest)).pages)];
  const names = [...timed, ...rest];
  yield accuracy('exact mode, within 1%', await withRest(runs.ours, weigh([])), { atLeast: names.length });
  yield accuracy('Lighthouse', await withRest(runs.theirs, runLighthouse));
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
