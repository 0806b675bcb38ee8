// Sites send other pages, or none, to "HeadlessChrome". The command asks as the same browser would in a window.
import { execFile } from 'node:child_process';
import { readdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import { promisify } from 'node:util';
import type { Protocol as Cdp } from 'devtools-protocol';
import { logged } from '../../core/log';
import type { Protocol } from './protocol';

/** Chrome's user agent names the same system on every machine of a kind. */
const SYSTEMS: Partial<Record<NodeJS.Platform, string>> = {
  darwin: 'Macintosh; Intel Mac OS X 10_15_7',
  win32: 'Windows NT 10.0; Win64; x64',
};
const VERSION_TIMEOUT_MS = 10_000;

/** Text with the browser's version in it. On Windows `--version` opens a window, but a folder is named after it. */
async function versionText(executable: string): Promise<string> {
  if (process.platform === 'win32') return (await readdir(dirname(executable))).join(' ');
  return (await promisify(execFile)(executable, ['--version'], { timeout: VERSION_TIMEOUT_MS })).stdout;
}

/** `null` where `text` holds no version. */
export function userAgentOf(text: string, platform = process.platform): string | null {
  const majors = Array.from(text.matchAll(/(\d+)\.\d+\.\d+\.\d+/g), ([, major]) => Number(major));
  if (majors.length === 0) return null;
  const version = `${Math.max(...majors)}.0.0.0`;
  const system = SYSTEMS[platform] ?? 'X11; Linux x86_64';
  const edge = /\b(ms)?edge\b/i.test(text) ? ` Edg/${version}` : '';
  return `Mozilla/5.0 (${system}) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/${version} Safari/537.36${edge}`;
}

/** Only a flag reaches every frame, worker, prefetch and download from its first request. */
export async function userAgentFlags(executable: string): Promise<string[]> {
  const userAgent = userAgentOf(await versionText(executable).catch(logged('Reading the browser’s version', '')));
  return userAgent ? [`--user-agent=${userAgent}`] : [];
}

/**
 * With that flag Chrome still sends the basic client hints, but blanks the detailed ones. This is the override that
 * fills them in again for a page. `sessionId` is any page that is a secure context.
 */
export async function userAgentOverride(
  protocol: Protocol,
  sessionId: string,
): Promise<Cdp.Emulation.SetUserAgentOverrideRequest> {
  const expression = 'navigator.userAgentData.toJSON()';
  const [{ product, userAgent }, { result }] = await Promise.all([
    protocol.send('Browser.getVersion'),
    protocol.send('Runtime.evaluate', { expression, returnByValue: true }, sessionId),
  ]);
  const { brands, platform } = result.value as { brands: Cdp.Emulation.UserAgentBrandVersion[]; platform: string };
  const fullVersion = product.split('/')[1] ?? '';
  return {
    userAgent: userAgent.replace('HeadlessChrome', 'Chrome'),
    userAgentMetadata: {
      brands,
      fullVersion,
      fullVersionList: brands.map(({ brand, version }) => ({
        brand,
        version: fullVersion.startsWith(`${version}.`) ? fullVersion : `${version}.0.0.0`,
      })),
      platform,
      platformVersion: '',
      architecture: process.arch.startsWith('arm') ? 'arm' : 'x86',
      bitness: '64',
      model: '',
      mobile: false,
      formFactors: ['Desktop'],
    },
  };
}
