import { accessSync, constants, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome', 'chrome.exe'];
const MAC_APPS = ['Google Chrome', 'Chromium', 'Google Chrome for Testing'];

export const INSTALL_HINT =
  'Install Google Chrome (https://www.google.com/chrome/) or Chromium 148 or later (Debian: "sudo apt-get install chromium"), or set CHROME_PATH to its executable.';

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function usualPlaces({ PATH = '', PROGRAMFILES, LOCALAPPDATA, ...env }: NodeJS.ProcessEnv): string[] {
  return [
    ...NAMES.flatMap((name) => (env.Path ?? PATH).split(delimiter).map((folder) => join(folder || '/', name))),
    '/opt/google/chrome/chrome',
    '/usr/bin/chromium',
    '/snap/bin/chromium',
    ...['/', homedir()].flatMap((root) =>
      MAC_APPS.map((app) => join(root, 'Applications', `${app}.app`, 'Contents/MacOS', app)),
    ),
    ...[PROGRAMFILES, env['PROGRAMFILES(X86)'], LOCALAPPDATA].flatMap((root) =>
      root ? ['Google/Chrome', 'Chromium'].map((app) => join(root, app, 'Application/chrome.exe')) : [],
    ),
  ];
}

/** The browser's executable, or `null` when none is installed. */
export function findBrowser(): string | null {
  const chosen = process.env.CHROME_PATH;
  if (!chosen) return usualPlaces(process.env).find(isExecutable) ?? null;
  if (isExecutable(chosen)) return chosen;
  throw new Error(`CHROME_PATH is "${chosen}", which is not an executable file. Correct it or unset it.`);
}
