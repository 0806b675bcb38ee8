import { createHash } from 'node:crypto';
import { mkdirSync, realpathSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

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
