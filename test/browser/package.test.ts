// What is shipped: the store's zip, and the npm package.
import { execFile } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { strFromU8, unzipSync } from 'fflate';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { cases } from '../support/cases';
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
  const unused = manifest.permissions.filter(
    (name) => !new RegExp(`[.{,]${name.replace('WithHostAccess', '')}\\b`).test(scripts),
  );
  expect(unused).toEqual(['unlimitedStorage']);
});

test('the zip holds the privacy statement, and the licences of the bundled libraries and fonts', () => {
  expect(textOf('PRIVACY.md')).toBe(readFileSync('docs/privacy.md', 'utf8'));
  for (const library of ['preact', 'pdfjs-dist', 'hash-wasm']) {
    expect(textOf('NOTICES.txt')).toMatch(new RegExp(`^${library} \\d.*\\n\\n.{10}`, 'm'));
  }
  expect(textOf('NOTICES.txt')).toContain('Liberation');
});

test('the packed command weighs a page when it is installed elsewhere', async () => {
  // Packing a copy without its scripts, since npm would otherwise rebuild what the other tests are using.
  const source = join(folder, 'source');
  const { scripts: _, ...description } = JSON.parse(readFileSync('package.json', 'utf8'));
  for (const path of ['build', 'dist']) cpSync(path, join(source, path), { recursive: true });
  writeFileSync(join(source, 'package.json'), JSON.stringify(description));
  const packed = (await run('npm', ['pack', '--silent', source], { cwd: folder })).stdout.trim();
  await run('npm', ['install', '--offline', '--no-audit', '--prefix', folder, `./${packed}`], { cwd: folder });
  const site = await serve(cases.plain);
  try {
    const command = join(folder, 'node_modules/.bin/weighbridge');
    const { stdout } = await run(command, ['weigh', '--json', site.url], { cwd: folder });
    expect(JSON.parse(stdout).totals.transferBytes).toBe(site.bytesSent());
  } finally {
    site.close();
  }
});
