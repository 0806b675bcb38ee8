import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, statfsSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { findBrowser } from '../../src/cli/browser/find-browser';
import { environmentFor, foldersLeftBy, unpackedId } from '../../src/cli/browser/profile';
import { until } from './until';

const MEMORY_DISK = '/dev/shm';
/** A container's is often only 64 MB. */
function hasMemoryDisk() {
  if (!existsSync(MEMORY_DISK)) return false;
  const { bavail, bsize } = statfsSync(MEMORY_DISK);
  return bavail * bsize > 4e9;
}

/** Tests do without the browser's own animations and address bar, which halves its processor time. Benchmarks keep them. */
export const TEST_FLAGS = [
  '--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup',
  '--force-prefers-reduced-motion',
  '--animation-duration-scale=0',
  '--disable-gpu',
];

/** Drawing the tabs and the toolbar is a further 7%. */
export const NO_TOOLBAR = ['--kiosk', '--screen-info={1350x940}'];

const FLAGS = [
  '--no-first-run',
  '--disable-quic',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-background-timer-throttling',
  '--disable-renderer-backgrounding',
  '--password-store=basic',
  '--window-size=1350,940',
  '--remote-debugging-port=0',
  ...(hasMemoryDisk() ? [] : ['--disable-dev-shm-usage']),
  ...(process.env.VITEST ? TEST_FLAGS : []),
  ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
];

/** Starts Chromium with its ordinary features (back/forward cache, site isolation), and with nothing attached. */
export async function spawnChromium({
  profile,
  extensions = [],
  args = [],
  headless = true,
  pinned = true,
  toolbar = !process.env.VITEST,
  safeBrowsing = true,
} = {}) {
  const parent = process.env.VITEST && hasMemoryDisk() ? MEMORY_DISK : tmpdir();
  const folder = profile ?? mkdtempSync(join(parent, 'weighbridge-test-'));
  const downloads = join(folder, 'Downloads');
  const preferences = join(folder, 'Default/Preferences');
  if (!existsSync(preferences)) {
    mkdirSync(join(folder, 'Default'), { recursive: true });
    const settings = {
      safebrowsing: { enabled: safeBrowsing },
      download: { default_directory: downloads },
      // An extension that is pinned from the start opens no welcome page.
      extensions: { ui: { developer_mode: true }, pinned_extensions: pinned ? extensions.map(unpackedId) : [] },
    };
    writeFileSync(preferences, JSON.stringify(settings));
  }
  const portFile = join(folder, 'DevToolsActivePort');
  rmSync(portFile, { force: true });
  const flags = [
    ...FLAGS,
    ...(toolbar ? [] : NO_TOOLBAR),
    ...(headless ? ['--headless'] : []),
    ...(extensions.length ? [`--load-extension=${extensions.map((path) => resolve(path)).join(',')}`] : []),
    `--user-data-dir=${folder}`,
    ...args,
  ];
  const child = spawn(findBrowser(), [...flags, 'about:blank'], {
    stdio: 'ignore',
    detached: true,
    env: environmentFor(folder),
  });
  const exited = once(child, 'exit');
  const killGroup = () => child.exitCode === null && child.signalCode === null && process.kill(-child.pid, 'SIGKILL');
  process.once('exit', killGroup);
  const port = await until(() => existsSync(portFile) && /^(\d+)\n/.exec(readFileSync(portFile, 'utf8'))?.[1]);

  /** Ends every browser process at once, as a power cut would, and keeps the profile. */
  async function kill() {
    process.off('exit', killGroup);
    killGroup();
    await exited;
  }
  return {
    port,
    pid: child.pid,
    profile: folder,
    downloads,
    exited,
    kill,
    async close() {
      await kill();
      for (const left of foldersLeftBy(folder)) rmSync(left, { recursive: true, force: true, maxRetries: 10 });
    },
  };
}
