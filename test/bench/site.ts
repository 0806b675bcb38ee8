// Weighing many pages: how much several browsers gain, and how the cost grows with the list.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { defaultJobs } from '../../src/cli/browser/pool';
import { cases } from '../support/cases';
import { weighbridge } from '../support/cli';
import { comment, serve } from '../support/lab';
import { runningProcesses } from '../support/processes';
import { accuracy, attempt, installLighthouse, lighthouseLibrary, weigh } from './lighthouse';
import { timed } from './measure';

/** Lighthouse cannot run twice in one process, so each job is a process with a browser. */
const lighthouseIn = (jobs) => async (urls) => {
  const shares = Array.from({ length: jobs }, (_, job) => urls.filter((_url, i) => i % jobs === job));
  const answers = await Promise.all(shares.map(lighthouseLibrary));
  return urls.map((_, i) => answers[i % jobs][Math.floor(i / jobs)]);
};

export async function* site({ quick }) {
  installLighthouse();
  const kinds = Object.keys(cases).slice(0, 10);
  const names = Array.from({ length: quick ? 4 : 24 }, (_, i) => kinds[i % kinds.length]);
  const jobs = defaultJobs(names.length);
  const alone = await attempt(weigh(['--jobs', '1']), names);
  const ours = await attempt(weigh([]), names);
  // The targets are for 24 pages: on a few, starting the browsers is most of the time.
  const speed = (name, { seconds }, atLeast) => ({
    name,
    value: seconds / ours.seconds,
    unit: '×',
    atLeast: quick ? undefined : atLeast,
    detail: `${ours.seconds.toFixed(1)} s against ${seconds.toFixed(1)} s`,
  });
  yield speed(`Speed on ${names.length} pages with the default of ${jobs} jobs, against one`, alone, 1.7);
  yield accuracy(`${jobs} jobs, within 1%`, ours.pages, { atLeast: names.length });
  yield speed('The same against Lighthouse’s library in one browser', await attempt(lighthouseIn(1), names), 4);
  yield speed(`The same against Lighthouse’s library in ${jobs} browsers`, await attempt(lighthouseIn(jobs), names));
}

/** The resident memory of the command alone, and with all of its browsers. */
function memoryOf(command) {
  const all = runningProcesses();
  const browsers = new Set(all.filter(({ parent }) => parent === command.pid).map(({ id }) => id));
  const sum = (chosen) => all.filter(chosen).reduce((bytes, { residentBytes }) => bytes + residentBytes, 0);
  const own = sum(({ id }) => id === command.pid);
  return { own, whole: own + sum(({ group }) => browsers.has(group)) };
}

/** A folder of pages that share a script and a style sheet, weighed with every export that grows with the list. */
async function weighFolder(count, jobs) {
  const cwd = mkdtempSync(join(tmpdir(), 'weighbridge-bench-'));
  const files = { 'site/app.js': comment(100_000, 'app'), 'site/app.css': comment(20_000, 'style') };
  for (let i = 0; i < count; i++) {
    files[`site/${i}.js`] = comment(5000, String(i));
    files[`site/${i}.html`] =
      `<!doctype html><link rel=stylesheet href=/app.css><script src=/app.js></script><script src=/${i}.js></script>`;
  }
  mkdirSync(join(cwd, 'site'));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content);
  // Waiting for quiet takes the same time on each page, and would hide a cost that grows.
  const flags = ['--jobs', String(jobs), '--wait', '0', '--markdown', 'out.md', '--html', 'out.html'];
  const start = performance.now();
  const command = spawn(process.execPath, [join(process.cwd(), 'build/cli/main.js'), 'weigh', 'site', ...flags], {
    cwd,
  });
  const samples = [];
  const sampler = setInterval(() => samples.push(memoryOf(command)), 500);
  const [stdout, stderr, [code]] = await Promise.all([
    text(command.stdout),
    text(command.stderr),
    once(command, 'exit'),
  ]);
  const seconds = (performance.now() - start) / 1000;
  clearInterval(sampler);
  rmSync(cwd, { recursive: true });
  if (code !== 0 || !stdout.includes(`${count} pages, of which`)) throw new Error(`weigh exited ${code}. ${stderr}`);
  const peak = (part) => Math.max(...samples.map((sample) => sample[part])) / 1e6;
  return { seconds, own: peak('own'), whole: peak('whole') };
}

export async function* siteScale({ quick }) {
  const [few, many] = quick ? [3, 12] : [30, 300];
  const jobs = defaultJobs(few);
  const [small, large] = [await weighFolder(few, jobs), await weighFolder(many, jobs)];
  for (const [name, key, unit] of [
    [`Time for ${many} pages, against ${few}`, 'seconds', 's'],
    ['Peak memory of the command, the same', 'own', 'MB'],
    ['Peak memory with its browsers, the same', 'whole', 'MB'],
  ]) {
    const detail = `${large[key].toFixed(0)} and ${small[key].toFixed(0)} ${unit}`;
    yield { name, value: large[key] / small[key], unit: '×', atMost: many / few, detail };
  }
}

/** A site whose front page links to ten sections, and each of those to its own pages. */
export async function* crawl({ quick }) {
  const count = quick ? 12 : 300;
  const pathOf = (i) => (i === 0 ? '/' : `/page-${i}`);
  const parentOf = (i) => (i <= 10 ? 0 : (i % 10) + 1);
  const numbers = Array.from({ length: count }, (_, i) => i);
  const pageOf = (i) =>
    `<script src="/asset?type=text/javascript&size=20000"></script>${numbers
      .filter((other) => other <= 10 || parentOf(other) === i)
      .map((other) => `<a href="${pathOf(other)}">Page ${other}</a>`)
      .join('')}`;
  const server = await serve(() => Object.fromEntries(numbers.map((i) => [pathOf(i), pageOf(i)])));
  const cwd = mkdtempSync(join(tmpdir(), 'weighbridge-bench-'));
  const seconds = async (...args) => {
    const ms = await timed(async () => {
      const { code, lines, stderr } = await weighbridge(['weigh', ...args, '--json'], { cwd });
      if (code !== 0 || lines.length !== count) throw new Error(`weigh gave ${lines.length} pages. ${stderr}`);
    });
    return ms / 1000;
  };
  try {
    const crawled = await seconds(server.url, '--crawl', '--write-urls', 'pages.txt');
    const listed = await seconds('--urls', 'pages.txt');
    yield {
      name: `Crawling ${count} pages, against their list`,
      value: crawled / listed,
      unit: '×',
      // On a few pages, the wait for the first one's links is much of the time.
      atMost: quick ? undefined : 1.1,
      detail: `${crawled.toFixed(1)} and ${listed.toFixed(1)} s`,
    };
  } finally {
    server.close();
    rmSync(cwd, { recursive: true });
  }
}
