import { accessSync, constants, readFileSync, realpathSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, delimiter, join } from 'node:path';
import { logged } from '../../core/log';

export const INSTALL_HINT =
  'Install Google Chrome (https://www.google.com/chrome/) or Chromium 148 or later (Debian: "sudo apt-get install chromium"), or set CHROME_PATH to its executable.';

/** Where a browser is found: on PATH, at a fixed path, as a macOS app, and in Windows' program folders. */
interface Places {
  commands: string[];
  paths: string[];
  macApps: string[];
  windowsPrograms: string[];
}

const CHROME: Places = {
  commands: ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome', 'chrome.exe'],
  paths: ['/opt/google/chrome/chrome', '/usr/bin/chromium', '/snap/bin/chromium'],
  macApps: ['Google Chrome', 'Chromium', 'Google Chrome for Testing'],
  windowsPrograms: ['Google/Chrome/Application/chrome.exe', 'Chromium/Application/chrome.exe'],
};
const EDGE: Places = {
  commands: ['microsoft-edge', 'microsoft-edge-stable', 'msedge', 'msedge.exe'],
  paths: ['/opt/microsoft/msedge/msedge'],
  macApps: ['Microsoft Edge'],
  windowsPrograms: ['Microsoft/Edge/Application/msedge.exe'],
};
const WINDOWS_FOLDERS = ['PROGRAMFILES', 'PROGRAMFILES(X86)', 'PROGRAMW6432', 'LOCALAPPDATA'];
const MAX_WRAPPER_BYTES = 20_000;

export function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    // Most of the places that are tried hold no browser.
    return false;
  }
}

/** A snap has a /tmp of its own, and cannot read hidden folders. Ubuntu's `chromium-browser` is a script that starts one. */
export function isSnap(executable: string): boolean {
  try {
    const target = realpathSync(executable);
    if (basename(target) === 'snap' || /\/snap\/(bin|chromium)\//.test(executable)) return true;
    return statSync(target).size < MAX_WRAPPER_BYTES && /\/snap\/bin\/|snap run/.test(readFileSync(target, 'latin1'));
  } catch (error) {
    logged('Looking whether the browser is a snap')(error);
    return false;
  }
}

function pathsIn({ commands, paths, macApps, windowsPrograms }: Places, env: NodeJS.ProcessEnv): string[] {
  // Windows spells its variables "Path" and "ProgramFiles(x86)", and ignores their case.
  const variable = (name: string): string =>
    env[name] ?? Object.entries(env).find(([key]) => key.toUpperCase() === name)?.[1] ?? '';
  const onPath = variable('PATH').split(delimiter).filter(Boolean);
  const programFolders = WINDOWS_FOLDERS.map(variable).filter(Boolean);
  return [
    ...commands.flatMap((command) => onPath.map((folder) => join(folder, command))),
    ...paths,
    ...['/', homedir()].flatMap((root) =>
      macApps.map((app) => join(root, 'Applications', `${app}.app`, 'Contents/MacOS', app)),
    ),
    ...programFolders.flatMap((folder) => windowsPrograms.map((program) => join(folder, program))),
  ];
}

/** The executable of Chrome or Chromium, else of Edge, else of a snap. `null` when none is installed. */
export function findBrowser(env = process.env, isInstalled = isExecutable): string | null {
  const chosen = env.CHROME_PATH;
  if (chosen) {
    if (isInstalled(chosen)) return chosen;
    throw new Error(`CHROME_PATH is "${chosen}", which is not an executable file. Correct it or unset it.`);
  }
  const installed = [CHROME, EDGE].flatMap((places) => pathsIn(places, env)).filter((path) => isInstalled(path));
  return installed.find((path) => !isSnap(path)) ?? installed[0] ?? null;
}
