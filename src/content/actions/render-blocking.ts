import { type ActionRow, column } from '../../core/scripts/table';
import { formatCount } from '../../core/units';
import { type Action, resourceTimings } from './action';

const BLOCKING_MARKUP = `head script[src]:not([defer], [type=module], [nomodule]), head script[src][blocking~=render],
  head link[rel~=stylesheet][href]:not([rel~=alternate], [disabled])`;

/** What the markup says, for files whose timing entries the page cleared or the buffer had no room for. */
function blocksByMarkup(element: HTMLScriptElement | HTMLLinkElement): boolean {
  if (element instanceof HTMLLinkElement) return matchMedia(element.media || 'all').matches;
  return element.blocking.contains('render') || (!element.async && /^$|(java|ecma)script/i.test(element.type));
}

export const renderBlocking: Action = () => {
  const timings = resourceTimings();
  const scripts = new Set([...document.scripts].map(({ src }) => src));
  // Where the markup has no <body> tag, Chrome calls scripts in the body blocking too.
  const inBody = new Set(
    [...document.querySelectorAll<HTMLScriptElement>('body script:not([blocking])')].map(({ src }) => src),
  );
  const rows = new Map<string, ActionRow>();
  const add = (url: string, isScript: boolean, durationMs: number | null): void =>
    void rows.set(url, { url, type: isScript ? 'script' : 'stylesheet', durationMs, bytes: null });
  for (const entry of timings) {
    if (Reflect.get(entry, 'renderBlockingStatus') !== 'blocking' || inBody.has(entry.name)) continue;
    add(entry.name, entry.initiatorType === 'script' || scripts.has(entry.name), Math.round(entry.duration));
  }
  const timed = new Set(timings.map(({ name }) => name));
  for (const element of document.querySelectorAll<HTMLScriptElement | HTMLLinkElement>(BLOCKING_MARKUP)) {
    const url = element instanceof HTMLLinkElement ? element.href : element.src;
    if (/^https?:/.test(url) && !timed.has(url) && blocksByMarkup(element)) add(url, scripts.has(url), null);
  }
  return {
    summary: rows.size ? `${formatCount(rows.size, 'file')} blocked rendering` : 'Nothing blocked rendering',
    columns: [
      column('url', 'File', 'url'),
      column('type', 'Type'),
      column('durationMs', 'Time', 'ms'),
      column('bytes', 'Size', 'bytes'),
    ],
    rows: [...rows.values()],
  };
};
