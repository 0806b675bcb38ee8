// What `npm start` and `npm test` do first. It runs before anything is installed, so it imports only Node.
import { spawnSync } from 'node:child_process';
import { existsSync, lstatSync, statSync } from 'node:fs';

/**
 * @param {string} message
 * @returns {never}
 */
export function fail(message) {
  console.error(message);
  process.exit(2);
}

/**
 * Runs a program in the foreground, and answers whether it succeeded.
 * @param {string} program
 * @param {string[]} args
 * @param {import('node:child_process').SpawnSyncOptions} [options]
 */
export const run = (program, args, options) => spawnSync(program, args, { stdio: 'inherit', ...options }).status === 0;

/**
 * One of the built command's entries, which need not exist when this file is checked or loaded.
 * @param {string} name
 */
export const importBuilt = (name) => import(`../build/cli/${name}.js`);

/** @param {string} path */
const changedAt = (path) => (existsSync(path) ? statSync(path).mtimeMs : 0);

/**
 * Vite's native parts are not installed on any other version.
 * @param {string} version
 */
export function isSupportedNode(version) {
  const [major = 0, minor = 0] = version.split('.').map(Number);
  return major > 22 || (major === 22 && minor >= 12) || (major === 20 && minor >= 19);
}

export function installPackages() {
  if (!isSupportedNode(process.versions.node)) {
    fail(
      `Weighbridge needs Node 22.12 or later, or Node 20 from 20.19, and this is ${process.versions.node}. Get it from https://nodejs.org.`,
    );
  }
  // "npm ci" would empty the folder that the link leads to, which belongs to another checkout.
  if (lstatSync('node_modules', { throwIfNoEntry: false })?.isSymbolicLink()) return;
  if (changedAt('node_modules/.package-lock.json') >= changedAt('package-lock.json')) return;
  console.error('Installing packages…');
  // An outer npm hands its own settings down, such as those of `npm install -g`.
  const here = ['--global=false', '--location=project', '--prefix=.', '--dry-run=false'];
  const args = ['ci', ...here, '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund'];
  if (!run('npm', args, { shell: process.platform === 'win32', stdio: [0, 2, 2] }))
    fail('"npm ci" failed. Its reason is above.');
}

function buildAll() {
  installPackages();
  console.error('Building…');
  if (!run(process.execPath, ['scripts/build.mjs'])) fail('The build failed. Its reason is above.');
}

function installChromium() {
  if (!existsSync('/usr/bin/apt-get')) return;
  console.error('No Chrome or Chromium was found. Installing Debian’s "chromium" package…');
  // Without a terminal nobody can type a password, so sudo must not ask for one.
  const sudo = process.getuid?.() === 0 ? [] : ['sudo', ...(process.stdin.isTTY ? [] : ['-n'])];
  /** @param {string[]} args */
  const apt = (...args) => {
    const [program = '', ...rest] = [...sudo, 'env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get', '-qq', ...args];
    return run(program, rest, { stdio: ['inherit', 'ignore', 'inherit'] });
  };
  // One unreachable repository fails the update, and the package may still be there.
  apt('update');
  apt('-o', 'DPkg::Lock::Timeout=120', 'install', '-y', '--no-install-recommends', 'chromium', 'fonts-liberation');
}

/** Installs packages, builds, and makes sure that there is a browser. Answers with its executable. */
export async function setUp() {
  buildAll();
  /** @type {typeof import('../src/cli/browser/find-browser')} */
  const { findBrowser, INSTALL_HINT } = await importBuilt('find-browser');
  try {
    if (!findBrowser()) installChromium();
    return findBrowser() ?? fail(`No Chrome or Chromium was found, and none could be installed. ${INSTALL_HINT}`);
  } catch (error) {
    return fail(/** @type {Error} */ (error).message);
  }
}
