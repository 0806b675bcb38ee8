import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { isSupportedNode } from '../../scripts/setup.mjs';
import { findBrowser, isExecutable } from '../../src/cli/browser/find-browser';
import { userAgentOf } from '../../src/cli/browser/user-agent';

const root = mkdtempSync(join(tmpdir(), 'weighbridge-programs-'));
afterAll(() => rmSync(root, { recursive: true }));

function program(name, text = '#!/bin/sh\n') {
  const path = join(root, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text, { mode: 0o755 });
  return path;
}
/** Sees only the programs of this test, and not the machine's own browser. */
const find = (env) => findBrowser(env, (path) => path.startsWith(root) && isExecutable(path));

test.each([
  ['18.20.4', false],
  ['20.18.3', false],
  ['20.19.0', true],
  ['21.7.3', false],
  ['22.11.0', false],
  ['22.12.0', true],
  ['24.0.0', true],
])('Node %s can build: %s', (version, supported) => {
  expect(isSupportedNode(version)).toBe(supported);
});

test('the stated range of Node is that of the bundler', () => {
  const rangeIn = (file) => JSON.parse(readFileSync(file, 'utf8')).engines.node;
  expect(rangeIn('package.json')).toBe(rangeIn('node_modules/vite/package.json'));
});

test.each(['ProgramFiles(x86)', 'PROGRAMFILES(X86)', 'ProgramFiles', 'LocalAppData'])(
  'Chrome is found under %s',
  (name) => {
    const chrome = program('windows/Google/Chrome/Application/chrome.exe');
    expect(find({ [name]: join(root, 'windows') })).toBe(chrome);
  },
);

test('Edge is found, and Chrome is preferred to it', () => {
  const edge = program('edge/Microsoft/Edge/Application/msedge.exe');
  const env = { 'ProgramFiles(x86)': join(root, 'edge') };
  expect(find(env)).toBe(edge);
  const chrome = program('other/google-chrome');
  expect(find({ ...env, Path: dirname(chrome) })).toBe(chrome);
});

test('any browser is preferred to a snap, whether that is started by a link or by a script', () => {
  const wrapper = program('ubuntu/chromium-browser', '#!/bin/sh\nexec /snap/bin/chromium "$@"\n');
  const PATH = dirname(wrapper);
  symlinkSync(program('tools/snap', 'binary'), join(PATH, 'chromium'));
  expect(find({ PATH })).toBe(join(PATH, 'chromium'));
  const edge = program('ubuntu/microsoft-edge');
  expect(find({ PATH })).toBe(edge);
});

test('with no browser there is none', () => {
  expect(find({ PATH: join(root, 'nowhere') })).toBeNull();
});

test.each([
  ['Google Chrome 150.0.7001.12 ', 'darwin', /^Mozilla\/5\.0 \(Macintosh; .* Chrome\/150\.0\.0\.0 Safari\/537\.36$/],
  ['149.0.1.2 150.0.3.4 msedge.exe', 'win32', /\(Windows NT 10\.0; .* Chrome\/150\.0\.0\.0 .* Edg\/150\.0\.0\.0$/],
])('the user agent of "%s" on %s is that of a window', (text, platform, expected) => {
  expect(userAgentOf(text, platform)).toMatch(expected);
});
