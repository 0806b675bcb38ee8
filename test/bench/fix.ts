// `fix` beside jampack on real sites: what a visit loads, how alike it looks, and how long the command takes.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { findBrowser } from '../../src/cli/browser/find-browser';
import { serveFolder } from '../support/folder';
import { runningProcesses } from '../support/processes';
import { FIX_SITES, FOLDER, fixSite, gallery, installJampack, kept, node } from './fix-sites';
import { installLighthouse } from './lighthouse';
import { interleave, timed } from './measure';
import { LOOPBACK_ONLY } from './real-sites';
import { likenessOf, SCREENS, withVisitor } from './visitor';

const ENV = { ...process.env, CHROME_PATH: findBrowser(), WEIGHBRIDGE_CHROME_FLAGS: LOOPBACK_ONLY };
const BYTE_AUDITS =
  'total-byte-weight,modern-image-formats,uses-optimized-images,uses-responsive-images,offscreen-images,unminified-css,unminified-javascript,uses-text-compression';

/** A browser's processes share much of their memory, which Linux can divide among them. */
function proportionalBytes({ id, residentBytes }) {
  try {
    return 1024 * Number(/^Pss:\s+(\d+)/m.exec(readFileSync(`/proc/${id}/smaps_rollup`, 'utf8'))[1]);
  } catch {
    return process.platform === 'linux' ? 0 : residentBytes;
  }
}

function memoryOf({ pid }) {
  const all = runningProcesses();
  const browsers = new Set(all.filter(({ parent }) => parent === pid).map(({ id }) => id));
  const own = all.filter(({ id, group }) => id === pid || browsers.has(group));
  return own.reduce((sum, each) => sum + proportionalBytes(each), 0);
}

async function runFix(source, name, flags = []) {
  const out = join(FOLDER, 'out', name);
  rmSync(out, { recursive: true, force: true });
  const start = performance.now();
  const args = [resolve('build/cli/main.js'), 'fix', source, '--out', out, '--json', ...flags];
  const command = spawn(process.execPath, args, { env: ENV });
  let peakBytes = 0;
  const sampler = setInterval(() => (peakBytes = Math.max(peakBytes, memoryOf(command))), 1000);
  const [stdout, stderr, [code]] = await Promise.all([
    text(command.stdout),
    text(command.stderr),
    once(command, 'exit'),
  ]);
  clearInterval(sampler);
  if (code !== 0) throw new Error(`fix exited ${code} on ${name}. ${stderr}`);
  const lines = stdout.trim().split('\n');
  return { out, pages: lines.map((line) => JSON.parse(line)), seconds: (performance.now() - start) / 1000, peakBytes };
}

const jampacked = (name, source) =>
  kept(`jampack/${name}`, (to) => {
    cpSync(source, to, { recursive: true });
    node(FOLDER, join(installJampack(), 'node_modules/@divriots/jampack/dist/index.js'), to, '--nocache');
  });

const kB = (bytes) => `${Math.round(bytes / 1000)} kB`;

async function* onSite(name, visit) {
  const source = await fixSite(name);
  const theirs = await jampacked(name, source);
  const { out, pages, seconds } = await runFix(source, name);
  const errors = pages.map(({ trial, change }) => Math.abs(trial.transferBytes / change.afterBytes - 1));
  const fixes = new Map(pages.flatMap(({ trial }) => trial.fixes).map(({ id, url, state }) => [id + url, state]));
  const counted = (state) => `${[...fixes.values()].filter((each) => each === state).length} ${state}`;
  yield {
    name: `${name}: the trial’s total against the copy’s, on the worst page`,
    value: 100 * Math.max(...errors),
    unit: '%',
    atMost: 2,
    detail: `${['kept', 'dropped', 'skipped'].map(counted).join(', ')}; ${pages.length} visits in ${seconds.toFixed(0)} s`,
  };
  for (const screen of Object.keys(SCREENS)) {
    const [before, ours, rival] = [await visit(source, screen), await visit(out, screen), await visit(theirs, screen)];
    const all = (key) => `${kB(before[key])} → ${kB(ours[key])}, jampack ${kB(rival[key])}`;
    yield {
      name: `${name}, ${screen}: bytes loaded, of jampack’s`,
      value: (100 * ours.loadBytes) / rival.loadBytes,
      unit: '%',
      atMost: before.mediaShare > 0.5 ? 80 : undefined,
      detail: `${all('loadBytes')}; scrolled ${all('scrolledBytes')}; images and fonts were ${Math.round(100 * before.mediaShare)}%`,
    };
    const [own, other] = [await likenessOf(before.png, ours.png), await likenessOf(before.png, rival.png)];
    for (const [key, label, atLeast] of [
      ['mean', 'SSIM of the whole page', 99],
      ['worst', 'SSIM of the worst tile', 93],
    ]) {
      const detail = `jampack ${(100 * other[key]).toFixed(2)}${key === 'worst' && own.at ? `; ours is at ${own.at}` : ''}`;
      yield { name: `${name}, ${screen}: ${label}`, value: 100 * own[key], unit: '/ 100', atLeast, detail };
    }
  }
}

/** `WEIGHBRIDGE_BENCH_SITES` chooses among the sites, as in `docs,blog`. */
export async function* fix({ quick }) {
  const names = process.env.WEIGHBRIDGE_BENCH_SITES?.split(',') ?? FIX_SITES.slice(0, quick ? 1 : undefined);
  yield* withVisitor(async function* (visit) {
    for (const name of names) yield* onSite(name, visit);
  });
}

export async function* fixSpeed({ quick }) {
  const [source, lighthouse] = [await fixSite('creative'), installLighthouse()];
  const site = await serveFolder(source);
  const chromeFlags = ['--headless', '--disable-dev-shm-usage', LOOPBACK_ONLY.replace(/=(.*)/, '="$1"')];
  if (process.getuid?.() === 0) chromeFlags.push('--no-sandbox');
  const args = [
    ...[join(lighthouse, 'node_modules/lighthouse/cli/index.js'), site.url, `--only-audits=${BYTE_AUDITS}`],
    ...['--output=json', '--quiet', '--no-enable-error-reporting', `--chrome-flags=${chromeFlags.join(' ')}`],
  ];
  const { ours, theirs } = await interleave(quick ? 1 : 3, {
    ours: () => timed(() => runFix(source, 'creative')),
    theirs: () => timed(() => promisify(execFile)(process.execPath, args, { env: ENV, maxBuffer: 1 << 28 })),
  }).finally(site.close);
  const detail = `${(ours / 1000).toFixed(1)} s for two screens, against ${(theirs / 1000).toFixed(1)} s for one`;
  yield {
    name: 'Time of fix on creative, against Lighthouse’s byte audits',
    value: ours / theirs,
    unit: '×',
    atMost: 3,
    detail,
  };
}

const copiesIn = ({ out }) => readdirSync(out).filter((name) => name.endsWith('.avif'));

export async function* fixScale({ quick }) {
  const [few, many] = quick ? [2, 20] : [20, 200];
  const [small, large] = [await runFix(await gallery(few), 'few'), await runFix(await gallery(many), 'many')];
  const photos = new Set(copiesIn(large).map((name) => name.split('.')[0])).size;
  yield { name: `Photos made lighter, of ${many}`, value: photos, atLeast: many };
  yield {
    name: `Time for ${many} photos, against ${few}`,
    value: large.seconds / small.seconds,
    unit: '×',
    atMost: 10,
    detail: `${large.seconds.toFixed(0)} s against ${small.seconds.toFixed(0)} s`,
  };
  yield {
    name: 'Peak memory with its browser, the same',
    value: Math.round(large.peakBytes / 1e6),
    unit: 'MB',
    atMost: 2000,
  };
}
