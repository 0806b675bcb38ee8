// The temporary profile of a browser that the command starts.
import { createHash } from 'node:crypto';
import { mkdirSync, mkdtempSync, readlinkSync, realpathSync, writeFileSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { isSnap } from './find-browser';

/** Chrome dies if the path of its socket, which is 45 bytes longer than its temporary folder's, passes 107. */
const MAX_TEMPORARY_PATH_BYTES = 60;

export function createProfile(executable: string): string {
  // The one folder that a snap and we both see under the same name.
  const parent = isSnap(executable) ? join(homedir(), 'snap/chromium/common') : tmpdir();
  mkdirSync(parent, { recursive: true });
  return mkdtempSync(join(parent, 'weighbridge-'));
}

/** Chrome names an unpacked extension after its folder, in hex digits written as a to p. */
export function unpackedId(folder: string): string {
  const path = Buffer.from(realpathSync(folder), process.platform === 'win32' ? 'utf16le' : 'utf8');
  const digits = createHash('sha256').update(path).digest('hex').slice(0, 32);
  return digits.replace(/./g, (digit) => String.fromCharCode(97 + Number.parseInt(digit, 16)));
}

/** Gives a new profile these preferences, and pins the extension to its toolbar. */
export function writePreferences(profile: string, extension: string, preferences: object = {}): void {
  mkdirSync(join(profile, 'Default'), { recursive: true });
  const all = { extensions: { pinned_extensions: [unpackedId(extension)] }, ...preferences };
  writeFileSync(join(profile, 'Default/Preferences'), JSON.stringify(all));
}

/** The environment in which Chrome keeps its temporary files in the profile, so that they go with it. */
export const environmentFor = (profile: string): NodeJS.ProcessEnv =>
  Buffer.byteLength(profile) <= MAX_TEMPORARY_PATH_BYTES ? { ...process.env, TMPDIR: profile } : process.env;

/** All that a killed Chrome leaves: the profile, and its socket's folder, which may lie outside. */
export function foldersLeftBy(profile: string): string[] {
  try {
    const socketFolder = dirname(readlinkSync(join(profile, 'SingletonSocket')));
    return socketFolder.startsWith(profile) ? [profile] : [socketFolder, profile];
  } catch {
    // Chrome has made no socket yet, or makes none on this system.
    return [profile];
  }
}
