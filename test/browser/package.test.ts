// What is shipped: the store's zip, and the npm package.
import { execFile } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import Ajv from 'ajv';
import { strFromU8, unzipSync } from 'fflate';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { cases } from '../support/cases';
import { installPackage } from '../support/installed-package';
import { serve } from '../support/lab';

const run = promisify(execFile);
const folder = mkdtempSync(join(tmpdir(), 'weighbridge-package-'));
let zip;
let manifest;
const textOf = (name) => strFromU8(zip[name]);
const textsOf = (pattern) => Object.keys(zip).flatMap((name) => (pattern.test(name) ? textOf(name) : []));

beforeAll(async () => {
  await run(process.execPath, ['scripts/zip.mjs', join(folder, 'store.zip')]);
  zip = unzipSync(readFileSync(join(folder, 'store.zip')));
  manifest = JSON.parse(textOf('manifest.json'));
});
afterAll(() => rmSync(folder, { recursive: true }));

test('the manifest exposes nothing to web pages', () => {
  for (const key of ['web_accessible_resources', 'externally_connectable', 'content_scripts']) {
    expect(manifest).not.toHaveProperty(key);
  }
  expect(manifest.version).toBe(JSON.parse(readFileSync('package.json', 'utf8')).version);
});

test('the package can load no remote code', () => {
  for (const policy of Object.values(manifest.content_security_policy)) expect(policy).not.toMatch(/https?:|\*/);
  expect(manifest.content_security_policy.extension_pages).not.toMatch(/'unsafe-(eval|inline)'/);
  for (const page of textsOf(/\.html$/)) expect(page).not.toMatch(/(src|href)=["']?(https?:)?\/\//);
  for (const script of textsOf(/\.m?js$/)) {
    expect(/(\bimport\s*\(?|importScripts\(|\bfrom\s*)["'`]https?:.{0,60}/.exec(script)?.[0]).toBeUndefined();
  }
});

test('every permission is used, and has its reason in the README', () => {
  const readme = readFileSync('README.md', 'utf8');
  for (const permission of [...manifest.permissions, ...manifest.host_permissions]) {
    expect(readme).toContain(`| \`${permission}\``);
  }
  const scripts = textsOf(/\.js$/).join('\n');
  // `unlimitedStorage` lifts a quota, and has no API.
  const apiOf = (name) => (name === 'webRequestAuthProvider' ? 'onAuthRequired' : name.replace('WithHostAccess', ''));
  const unused = manifest.permissions.filter((name) => !new RegExp(`[.{,]${apiOf(name)}\\b`).test(scripts));
  expect(unused).toEqual(['unlimitedStorage']);
});

test('the zip holds the privacy statement, and the licences of the bundled libraries and fonts', () => {
  expect(textOf('PRIVACY.md')).toBe(readFileSync('docs/privacy.md', 'utf8'));
  expect(textOf('PRIVACY.md')).toMatch(/single purpose.*Limited Use requirements/s);
  for (const library of ['preact', 'pdfjs-dist', 'hash-wasm']) {
    expect(textOf('NOTICES.txt')).toMatch(new RegExp(`^${library} \\d.*\\n\\n.{10}`, 'm'));
  }
  expect(textOf('NOTICES.txt')).toContain('Liberation');
});

test('the zip holds all that the extension loads, and nothing of the command’s page', () => {
  const names = Object.keys(zip);
  const texts = textsOf(/\.(html|css|m?js)$/).join('\n');
  const leftOut = readdirSync('dist/assets', { recursive: true }).filter(
    (path) => path.includes('.') && !names.includes(`assets/${path.replaceAll('\\', '/')}`),
  );
  expect(leftOut.filter((path) => texts.includes(basename(path)))).toEqual([]);
  expect(names).toEqual(
    expect.arrayContaining([manifest.action.default_popup, 'src/report/index.html', 'src/content/timing.js']),
  );
  expect(names.filter((name) => name.includes('command-page'))).toEqual([]);
  expect(texts.includes('tellCommand')).toBe(false);
});

describe('the packed package, installed elsewhere', () => {
  const cwd = folder;
  beforeAll(async () => {
    for (const script of ['library-types', 'json-schema']) await run(process.execPath, [`scripts/${script}.mjs`]);
    await installPackage(cwd);
  });
  const installedSchema = () => createRequire(join(cwd, 'use.js'))('weighbridge/schema.json');

  async function typeErrors(name, source, ...more) {
    writeFileSync(join(folder, name), source);
    const flags = ['--noEmit', '--strict', '--module', 'nodenext', '--target', 'es2022', '--skipDefaultLibCheck'];
    const compiler = resolve('node_modules/typescript/bin/tsc');
    const { stdout } = await run(process.execPath, [compiler, ...flags, ...more, name], { cwd }).catch((error) => ({
      stdout: error.stdout || error.message,
    }));
    return stdout;
  }

  const USE_LIBRARY = `
    import { readdirSync } from 'node:fs';
    import { weigh } from 'weighbridge';
    const [url, silentUrl] = process.argv.slice(1);
    const stop = new AbortController();
    let handlers;
    process.stdin.once('data', () => {
      handlers = process.eventNames().filter((name) => /^SIG(INT|TERM|HUP)/.test(String(name)));
      stop.abort(new Error('Enough'));
    });
    const [report, stopped] = await Promise.all([
      weigh(url, { timeout: 90 }),
      weigh([silentUrl], { signal: stop.signal }).catch((error) => error.message),
    ]);
    console.log(JSON.stringify({ report, stopped, handlers, left: readdirSync(process.env.TMPDIR) }));`;

  test.concurrent('the library gives the command’s report, stops when told, and prints and leaves nothing', async ({
    expect,
    onTestFinished,
  }) => {
    const page = (origins) => ({ '/': `<script>alert(1)</script>${cases.plain(origins)['/']}` });
    let library;
    const servers = [page, page, () => ({ '/': () => library.child.stdin.end('Stop') })];
    const [first, second, silent] = await Promise.all(servers.map((files) => serve(files)));
    for (const site of [first, second, silent]) onTestFinished(site.close);
    const env = { ...process.env, TMPDIR: mkdtempSync(join(folder, 't')) };
    library = run(process.execPath, ['--input-type=module', '-e', USE_LIBRARY, second.url, silent.url], { cwd, env });
    const command = run(join(folder, 'node_modules/.bin/weighbridge'), ['weigh', '--json', first.url], { cwd });

    const printed = JSON.parse((await command).stdout);
    const { stdout, stderr } = await library;
    const { report, ...rest } = JSON.parse(stdout);
    expect(printed.totals.transferBytes).toBe(first.bytesSent());
    expect(new Ajv().validate(installedSchema(), printed)).toBe(true);
    expect(report.totals.transferBytes).toBe(second.bytesSent());
    expect(Object.keys(report)).toEqual(Object.keys(printed));
    expect(rest).toEqual({ stopped: 'Enough', handlers: [], left: [] });
    expect(stderr).toBe('');
  });

  test.concurrent('the library’s types need no other package, and catch mistakes', async ({ expect }) => {
    const source = `
      import { checkBudget, compare, type PageReport, readReports, weigh } from 'weighbridge';
      const report: PageReport = await weigh('example.com', { warm: true, wait: 2, signal: AbortSignal.timeout(1) });
      export const sizes: (number | null)[] = report.requests.map((request) => request.transferBytes);
      const results = await weigh(['dist/'], { jobs: 2, baseline: await readReports('main.jsonl') });
      export const totals: number[] = results.map((each) => ('error' in each ? 0 : each.totals.transferBytes));
      export const verdict: string | undefined = compare(report, report, { maxGrowth: '5%' }).growth?.verdict;
      checkBudget(report, [{ resourceSizes: [{ resourceType: 'script', budget: 100 }] }]);
      // @ts-expect-error
      weigh('example.com', { warm: 'yes' });
      // @ts-expect-error
      checkBudget(report, [{ resourceSizes: [{ resourceType: 'scripts', budget: 100 }] }]);
      // @ts-expect-error
      report.totals.bytes;`;
    expect(await typeErrors('use.mts', source)).toBe('');
  });

  test('the types of weighbridge/playwright know the fixture and the matcher', async () => {
    const source = `
      import { expect, test as base, type WeighedStep } from 'weighbridge/playwright';
      const test = base.extend<{ user: string }>({ user: 'Ann' });
      test('checkout', async ({ page, weigh, user }) => {
        const cart: WeighedStep = await weigh(user, () => page.goto('/'));
        expect(cart).toWeighAtMost('60 kB', { ignoreMocked: true });
        expect.soft(cart.rows[0].transferBytes).toBe(1);
        await expect(page).toHaveTitle('Cart');
        // @ts-expect-error
        expect(cart).toWeighAtMost();
        // @ts-expect-error
        expect(page).toWeighAtMost('60 kB');
      });`;
    symlinkSync(resolve('node_modules/@playwright'), join(folder, 'node_modules/@playwright'), 'junction');
    symlinkSync(resolve('node_modules/@types'), join(folder, 'node_modules/@types'), 'junction');
    expect(await typeErrors('shop.spec.mts', source, '--types', 'node')).toBe('');
  });
});
