// Inspecting beside source-map-explorer and Lighthouse, on real packages, and at its limits.
import { execFile, execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { promisify } from 'node:util';
import { brotliCompressSync, constants, gzipSync } from 'node:zlib';
import { findBrowser } from '../../src/cli/browser/find-browser';
import { encodePng } from '../../src/cli/demo/png';
import { launch } from '../support/browser';
import { weighbridge } from '../support/cli';
import { serveFolder } from '../support/folder';
import { serve } from '../support/lab';
import { installLighthouse } from './lighthouse';
import { interleave, timed } from './measure';
import { install, LOOPBACK_ONLY, REAL_SITES, serveRealSite } from './real-sites';
import { residentBytes } from './streams-browser';

const ENV = { ...process.env, CHROME_PATH: findBrowser(), WEIGHBRIDGE_CHROME_FLAGS: LOOPBACK_ONLY };
const percentOff = (value, truth) => 100 * Math.abs(value / truth - 1);

async function weigh(url, ...flags) {
  const { lines, stderr } = await weighbridge(['weigh', '--json', ...flags, url], { env: ENV });
  if (!lines[0]?.totals) throw new Error(`weigh failed: ${stderr}`);
  return lines[0];
}

const BYTE_EFFICIENCY = [
  ...['total-byte-weight', 'uses-text-compression', 'uses-responsive-images', 'modern-image-formats'],
  ...['uses-optimized-images', 'offscreen-images', 'efficient-animated-content', 'unminified-javascript'],
  ...['unminified-css', 'unused-javascript', 'unused-css-rules', 'duplicated-javascript', 'legacy-javascript'],
  ...['uses-long-cache-ttl', 'render-blocking-resources'],
];

async function audit(url) {
  const rules = LOOPBACK_ONLY.replace(/=(.*)/, '="$1"');
  const chromeFlags = `--headless --disable-dev-shm-usage ${rules}${process.getuid?.() === 0 ? ' --no-sandbox' : ''}`;
  const args = [
    ...['build/lighthouse/node_modules/lighthouse/cli/index.js', url, `--only-audits=${BYTE_EFFICIENCY}`],
    ...['--preset=desktop', '--disable-full-page-screenshot', '--output=json', '--quiet'],
    ...['--no-enable-error-reporting', `--chrome-flags=${chromeFlags}`],
  ];
  return JSON.parse((await promisify(execFile)(process.execPath, args, { env: ENV, maxBuffer: 1 << 28 })).stdout)
    .audits;
}

const LIBRARIES = ['react@19.3.1', 'react-dom@19.3.1', 'chart.js@4.6.3', 'lodash-es@4.18.1', 'date-fns@4.4.0'];
const TOOLS = ['esbuild@0.28.2', 'webpack@5.114.1', 'source-map-explorer@2.5.3', 'sharp@0.35.6'];
const ENTRY = `import { createElement } from 'react'; import { createRoot } from 'react-dom/client';
import Chart from 'chart.js/auto'; import { cloneDeep, debounce } from 'lodash-es'; import { format } from 'date-fns';
globalThis.kept = { createElement, createRoot, Chart, cloneDeep, debounce, format };`;

/** Builds one app with each bundler into `site/<bundler>.js`, and answers with that folder. */
async function buildBundles(root, required) {
  const [entry, site] = [join(root, 'entry.mjs'), join(root, 'site')];
  mkdirSync(site, { recursive: true });
  writeFileSync(entry, ENTRY);
  if (readdirSync(site).includes('index.html')) return site;
  await required('esbuild').build({
    entryPoints: [entry],
    bundle: true,
    minify: true,
    sourcemap: true,
    outfile: join(site, 'esbuild.js'),
  });
  const output = { path: site, filename: 'webpack.js' };
  await promisify(required('webpack'))({ mode: 'production', context: root, entry, devtool: 'source-map', output });
  const build = {
    outDir: site,
    emptyOutDir: false,
    sourcemap: true,
    rolldownOptions: { input: entry, output: { entryFileNames: 'vite.js' } },
  };
  writeFileSync(join(root, 'vite.config.mjs'), `export default ${JSON.stringify({ logLevel: 'error', build })}`);
  execFileSync(process.execPath, [resolve('node_modules/vite/bin/vite.js'), 'build'], { cwd: root, stdio: 'inherit' });
  const tags = ['esbuild', 'webpack', 'vite'].map((name) => `<script type=module src=${name}.js></script>`);
  writeFileSync(join(site, 'index.html'), tags.join(''));
  return site;
}

async function* packageSizes(root, required) {
  const folder = await buildBundles(root, required);
  const site = await serveFolder(folder);
  const { requests } = await weigh(site.url, '--inspect').finally(site.close);
  for (const bundler of ['esbuild', 'webpack', 'vite']) {
    const { bundles } = await required('source-map-explorer').explore(join(folder, `${bundler}.js`), {
      noBorderChecks: true,
    });
    const theirs = new Map();
    for (const [path, { size }] of Object.entries(bundles[0].files)) {
      const name = /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path)?.[1];
      if (name) theirs.set(name, (theirs.get(name) ?? 0) + size);
    }
    const { contents = [] } = requests.find(({ url }) => url.endsWith(`/${bundler}.js`));
    const errors = Array.from(theirs, ([name, size]) =>
      percentOff(contents.find((part) => part.name === name)?.bytes ?? 0, size),
    );
    const name = `Largest difference from source-map-explorer, ${bundler}`;
    yield {
      name,
      value: errors.length ? Math.max(...errors) : 100,
      unit: '%',
      atMost: 2,
      detail: `${theirs.size} packages`,
    };
  }
}

/** Each tool's fix is done as that tool describes it, with Node's zlib and with sharp, which neither tool uses. */
async function* predictions(sharp) {
  const site = await serveRealSite('startbootstrap-creative', { gzip: false });
  const [report, audits] = [await weigh(site.url, '--inspect'), await audit(site.url)];
  site.close();
  const folder = REAL_SITES['startbootstrap-creative']();
  const bodyOf = (url) => readFileSync(join(folder, new URL(url).pathname.replace(/\/$/, '/index.html')));
  const ours = (...ids) => {
    const findings = report.findings.filter(({ id }) => ids.includes(id));
    const files = report.requests.filter(({ id }) => findings.some(({ requestIds }) => requestIds.includes(id)));
    return { files, predicted: findings.reduce((sum, { bytes }) => sum + bytes, 0) };
  };
  const theirs = (id, field) => {
    const files = audits[id].details.items;
    return { files, predicted: files.reduce((sum, item) => sum + item[field], 0) };
  };
  const brotli = (body) => brotliCompressSync(body, { params: { [constants.BROTLI_PARAM_QUALITY]: 5 } });
  const resized = (body, { measured }) =>
    sharp(body).resize(measured.image.resized?.width).webp({ quality: 80 }).toBuffer();
  for (const [name, { files, predicted }, fix, atMost] of [
    ['compression, Weighbridge', ours('uncompressed'), brotli, 5],
    ['compression, Lighthouse', theirs('uses-text-compression', 'wastedBytes'), (body) => gzipSync(body)],
    ['images, Weighbridge', ours('oversized-images', 'image-formats'), resized, 5],
    [
      'images, Lighthouse',
      theirs('modern-image-formats', 'wastedWebpBytes'),
      (body) => sharp(body).webp({ quality: 85 }).toBuffer(),
    ],
  ]) {
    let saved = 0;
    for (const file of files) saved += bodyOf(file.url).length - (await fix(bodyOf(file.url), file)).length;
    const detail = `${Math.round(predicted / 1000)} kB predicted and ${Math.round(saved / 1000)} kB saved on ${files.length} files`;
    yield {
      name: `Error of the predicted saving: ${name}`,
      value: percentOff(predicted, saved),
      unit: '%',
      atMost,
      detail,
    };
  }
}

async function* speeds(rounds) {
  for (const name of ['swagger-ui-dist', 'startbootstrap-creative']) {
    const site = await serveRealSite(name, { gzip: false });
    const times = await interleave(rounds, {
      plain: () => timed(() => weigh(site.url)),
      inspect: () => timed(() => weigh(site.url, '--inspect')),
      lighthouse: () => timed(() => audit(site.url)),
    });
    site.close();
    const [plain, ours, theirs] = Object.values(times).map((ms) => (ms / 1000).toFixed(1));
    const detail = `${ours} s against ${theirs} s for the byte-efficiency audits; ${plain} s without --inspect`;
    yield {
      name: `Share of Lighthouse’s time, ${name}`,
      value: times.inspect / times.lighthouse,
      unit: '×',
      atMost: 0.5,
      detail,
    };
  }
}

const sending = (type, body) => (_request, response) => response.writeHead(200, { 'content-type': type }).end(body);

/** Each makes a page, and says what in its report is the answer or the stated limit. */
const EXTREMES = {
  'a page of 200 MB': () => {
    const urls = Array.from({ length: 20 }, (_, i) => `/asset?size=10000000&n=${i}`);
    const script = `(async () => { for (const url of ${JSON.stringify(urls)}) await (await fetch(url)).arrayBuffer() })()`;
    return [
      { '/': `<script>${script}</script>` },
      ({ inspection }) => `${inspection.skipped} of ${inspection.total} responses skipped`,
    ];
  },
  'a source map of 50 MB': () => {
    const map = { version: 3, sources: ['node_modules/large/index.js'], mappings: `AAAA${',EAAA'.repeat(9_999_999)}` };
    const files = {
      '/': '<script src=/large.js></script>',
      '/large.js': sending('text/javascript', `//${'a;'.repeat(10_000_000)}\n//# sourceMappingURL=large.map`),
      '/large.map': sending('application/json', JSON.stringify(map)),
    };
    return [files, ({ requests }) => requests[1].sourceMap.message];
  },
  'an image of 30,000 pixels a side': () => {
    const png = encodePng(30_000, 30_000, 'grey', Buffer.alloc(30_001 * 30_000), 1);
    return [
      { '/': '<img src=/huge.png hidden>', '/huge.png': sending('image/png', png) },
      ({ requests }) => requests[1].skipped.message,
    ];
  },
};

/** The most memory that a new browser's processes hold together while it weighs the page. */
async function peakOf(url, inspect) {
  const wb = await launch();
  try {
    const { tabId } = await wb.openTab();
    let [peak, report] = [0, undefined];
    const weighing = wb.send('weight.exact', { tabId, url, inspect }).then((first) => (report = first));
    while (!report || report.inspection?.state === 'running') {
      peak = Math.max(peak, await residentBytes(wb.pid));
      await (report ? setTimeout(100) : Promise.race([setTimeout(100), weighing]));
      if (report) report = await wb.send('weight.report', { tabId });
    }
    return { peak, report };
  } finally {
    await wb.close();
  }
}

export async function* inspectLimits() {
  for (const [name, make] of Object.entries(EXTREMES)) {
    const [files, outcomeOf] = make();
    const site = await serve(() => files);
    const [plain, { peak, report }] = [await peakOf(site.url, false), await peakOf(site.url, true)];
    site.close();
    const detail = `${report.inspection.state}: ${outcomeOf(report)}`;
    yield {
      name: `Memory that inspecting adds, ${name}`,
      value: Math.round((peak - plain.peak) / 1e6),
      unit: 'MB',
      atMost: 1000,
      detail,
    };
  }
}

export async function* inspect({ quick }) {
  installLighthouse();
  const root = install('inspect', ...LIBRARIES, ...TOOLS);
  const required = createRequire(join(root, 'index.js'));
  yield* packageSizes(root, required);
  yield* predictions(required('sharp'));
  yield* speeds(quick ? 1 : 5);
}
