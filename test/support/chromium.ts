import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { findBrowser } from '../../src/cli/browser/find-browser';
import { until } from './until';

const FLAGS = [
  '--no-first-run',
  '--disable-quic',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-dev-shm-usage',
  '--disable-background-timer-throttling',
  '--disable-renderer-backgrounding',
  '--password-store=basic',
  '--window-size=1350,940',
  '--remote-debugging-port=0',
  ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
];

/** Starts Chromium with its ordinary features (back/forward cache, site isolation), and with nothing attached. */
export async function spawnChromium({ profile, extensions = [], args = [], headless = true } = {}) {
  const folder = profile ?? mkdtempSync(join(tmpdir(), 'weighbridge-test-'));
  const downloads = join(folder, 'Downloads');
  const preferences = join(folder, 'Default/Preferences');
  if (!existsSync(preferences)) {
    mkdirSync(join(folder, 'Default'), { recursive: true });
    const settings = { download: { default_directory: downloads }, extensions: { ui: { developer_mode: true } } };
    writeFileSync(preferences, JSON.stringify(settings));
  }
  const portFile = join(folder, 'DevToolsActivePort');
  rmSync(portFile, { force: true });
  const flags = [
    ...FLAGS,
    ...(headless ? ['--headless'] : []),
    ...(extensions.length ? [`--load-extension=${extensions.map((path) => resolve(path)).join(',')}`] : []),
    `--user-data-dir=${folder}`,
    ...args,
  ];
  const child = spawn(findBrowser(), [...flags, 'about:blank'], { stdio: 'ignore', detached: true });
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
      rmSync(folder, { recursive: true, force: true, maxRetries: 10 });
    },
  };
}
