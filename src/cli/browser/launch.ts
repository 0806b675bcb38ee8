import { spawn } from 'node:child_process';
import { existsSync, rmSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import type { Readable, Writable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { messageOf } from '../../core/errors';
import { warn as warnInTerminal } from '../terminal';
import { findBrowser, INSTALL_HINT, isSnap } from './find-browser';
import { createProfile, environmentFor, foldersLeftBy, writePreferences } from './profile';
import { Protocol } from './protocol';
import { userAgentFlags } from './user-agent';

export interface Browser {
  protocol: Protocol;
  extensionId: string;
  /** A temporary profile, removed when the browser has gone. */
  profile: string;
  exited: Promise<void>;
  close(): Promise<void>;
}

export interface LaunchOptions {
  headless: boolean;
  /** The built extension's folder, when it is not the one beside the command. */
  extension?: string;
  /** Chrome's preferences for the new profile, given its folder. */
  preferences?(profile: string): object;
  /** More flags for Chrome. */
  flags?: readonly string[];
  /** Closes the browser when it aborts. */
  signal?: AbortSignal | undefined;
  /** Gets the remarks that otherwise go to standard error. */
  warn?(text: string): void;
}

const FLAGS = [
  '--remote-debugging-pipe',
  '--enable-unsafe-extension-debugging',
  '--no-first-run',
  '--no-default-browser-check',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--password-store=basic',
  '--use-mock-keychain',
];
const HEADLESS_FLAGS = [
  '--headless',
  '--window-size=1350,940',
  // Headless Chrome has an 800 by 600 screen and, on Linux, no mouse, so pages would take it for a small tablet.
  '--screen-info={1350x940}',
  '--blink-settings=primaryHoverType=2,availableHoverTypes=2,primaryPointerType=4,availablePointerTypes=4',
  '--mute-audio',
  '--disable-dev-shm-usage',
  '--disable-background-timer-throttling',
  '--disable-backgrounding-occluded-windows',
  '--disable-renderer-backgrounding',
  // Chrome loads its address bar's popups ahead of time, which takes nearly half of the processor time of a start.
  '--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup',
];

/** What Chrome logs when a policy forbids the pipe or headless mode. It then runs on, and never answers. */
const FORBIDDEN = /.*disallowed by the system admin/;
export const POLICY_ADVICE =
  'Ask your administrator (chrome://policy lists the policies), or set CHROME_PATH to a browser that they do not manage, such as Chrome for Testing.';
const SNAP_ADVICE =
  'This Chromium is a snap, which cannot read /tmp or hidden folders. Move Weighbridge to a visible folder in your home, or install Google Chrome.';

/** Why the browser did not start with the extension, and what to do about it. */
function launchFailure(executable: string, error: unknown, log: string): Error {
  const forbidden = FORBIDDEN.exec(log)?.[0] ?? /.*(policy|administrator).*/i.exec(messageOf(error))?.[0];
  if (forbidden)
    return new Error(`A policy forbids the command to use ${executable} (${forbidden.trim()}). ${POLICY_ADVICE}`);
  const advice = isSnap(executable) ? SNAP_ADVICE : INSTALL_HINT;
  return new Error(`${executable} could not load the extension: ${messageOf(error)}\n${log.trim()}\n${advice}`);
}

export function extensionFolder(): string {
  // Every file of the built command lies in build/cli.
  const folder = join(dirname(fileURLToPath(import.meta.url)), '../../dist');
  if (!existsSync(join(folder, 'manifest.json'))) throw new Error('The extension is not built. Run "npm run build".');
  return folder;
}

/** The function that kills each running browser, by its profile. */
const running = new Map<string, () => void>();

/** For a process that exits while browsers run, as the command does on Ctrl+C. Nothing can be awaited by then. */
function removeBrowsersNow(): void {
  for (const kill of running.values()) kill();
  for (const folder of [...running.keys()].flatMap(foldersLeftBy)) {
    // A dying process may still add a file.
    for (let attempts = 0; attempts < 20 && existsSync(folder); attempts++) {
      try {
        rmSync(folder, { recursive: true, force: true });
      } catch {
        // It is tried again after a pause.
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);
      }
    }
  }
}

/** Starts Chrome on a new profile, with the built extension loaded. */
export async function launch(options: LaunchOptions): Promise<Browser> {
  const { headless, extension, preferences, signal, warn = warnInTerminal } = options;
  const executable = findBrowser();
  if (!executable) throw new Error(`No Chrome or Chromium was found. ${INSTALL_HINT}`);
  const path = extension ? resolve(extension) : extensionFolder();
  const headlessFlags = headless ? [...HEADLESS_FLAGS, ...(await userAgentFlags(executable))] : [];
  signal?.throwIfAborted();
  const profile = createProfile(executable);
  writePreferences(profile, path, preferences?.(profile));
  const flags = [
    ...FLAGS,
    ...headlessFlags,
    ...(options.flags ?? []),
    // Chrome refuses to start as root with its sandbox on.
    ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
    // A flag's value may hold spaces.
    ...(process.env.WEIGHBRIDGE_CHROME_FLAGS?.trim()
      .split(/\s+(?=-)/)
      .filter(Boolean) ?? []),
    `--user-data-dir=${profile}`,
  ];
  const child = spawn(executable, [...flags, 'about:blank'], {
    stdio: ['ignore', 'ignore', 'pipe', 'pipe', 'pipe'],
    env: environmentFor(profile),
    // A process group of its own, so that no child is left writing to the profile.
    detached: process.platform !== 'win32',
  });
  let log = '';
  child.stderr?.on('data', (chunk: Buffer) => {
    const forbidden = FORBIDDEN.exec(log + chunk)?.[0];
    log = forbidden ?? (log + chunk).slice(-600);
    if (forbidden) kill();
  });
  const protocol = new Protocol(child.stdio[3] as Writable, child.stdio[4] as Readable);

  let killed = false;
  function kill(): void {
    // Once only, since the system may give the number to another process.
    if (killed) return;
    killed = true;
    // The profile is thrown away, so an orderly shutdown would save nothing.
    try {
      process.kill(-(child.pid as number), 'SIGKILL');
    } catch {
      child.kill('SIGKILL');
    }
    child.stderr?.destroy();
  }
  if (running.size === 0) process.on('exit', removeBrowsersNow);
  running.set(profile, kill);
  signal?.addEventListener('abort', kill);
  // A browser that crashes may leave its children running.
  child.once('exit', kill);

  const exited = new Promise<void>((done) => child.once('close', done).once('error', done)).then(async () => {
    signal?.removeEventListener('abort', kill);
    // A profile that cannot be removed is no reason to lose a result.
    for (const folder of foldersLeftBy(profile)) {
      await rm(folder, { recursive: true, force: true, maxRetries: 5 }).catch((error: unknown) =>
        warn(`Could not remove ${folder} (${messageOf(error)}).`),
      );
    }
    running.delete(profile);
    if (running.size === 0) process.off('exit', removeBrowsersNow);
  });
  function close(): Promise<void> {
    kill();
    return exited;
  }

  try {
    const { id } = await protocol.send('Extensions.loadUnpacked', { path });
    return { protocol, extensionId: id, profile, exited, close };
  } catch (error) {
    await close();
    signal?.throwIfAborted();
    throw launchFailure(executable, error, log);
  }
}
