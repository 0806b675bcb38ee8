import type { JobTab } from './job';
import { isSocket } from './source';
import { type JobSpec, needsOf } from './spec';

const PRIVATE_HOST = /(^|\.)(localhost|local)$|^(127|10|192\.168|172\.(1[6-9]|2\d|3[01]))\.[\d.]+$|^\[(::1\]|f[cde])/;

/** From a page, these would show a mixed-content warning or ask the user for access to the local network. */
function troublesPage(url: string, pageOrigin: string): boolean {
  if (!url.startsWith('http')) return false;
  const [source, page] = [new URL(url), new URL(pageOrigin)];
  const mixed = page.protocol === 'https:' && source.protocol === 'http:';
  return mixed || (PRIVATE_HOST.test(source.hostname) && !PRIVATE_HOST.test(page.hostname));
}

export const fitsInPage = (spec: JobSpec): boolean =>
  needsOf(spec).every((need) => need === 'wasm' || need === 'crypto') &&
  spec.sources.every((source) => 'url' in source && !isSocket(source));

/** The origin of the frame in which a job should start, or `null` if it belongs in the extension from the start. */
export function startingOrigin(spec: JobSpec, tab: JobTab | null): string | null {
  const origin = tab?.origin;
  if (!origin) return null;
  const urls = spec.sources.flatMap((source) => ('url' in source ? source.url : []));
  const blob = urls.find((url) => url.startsWith('blob:'));
  if (blob) return new URL(blob).origin;
  return fitsInPage(spec) && !urls.some((url) => troublesPage(url, origin)) ? origin : null;
}
