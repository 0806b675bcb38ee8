import type { Report } from '../report/report';

/** Control characters and direction overrides, with which a page's text could hide or reorder what is around it. */
const INVISIBLE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** One line of a page's text, of a bounded length, that reads as it is written. */
export function plainText(text: string, maxLength = 300): string {
  const line = text.length > maxLength ? `${text.slice(0, maxLength - 1)}…` : text;
  return line.toWellFormed().replace(INVISIBLE, ' ');
}

/** Such as `example.com-2026-01-31-1405`. Only the host and the time go in, and only in harmless characters. */
export function exportName({ url, startedAt }: Report): string {
  const host = URL.canParse(url) ? new URL(url).hostname : '';
  const stem = (host.match(/[a-z\d-]+/gi) ?? ['report']).join('.').slice(0, 80);
  const time = new Date(startedAt).toLocaleString('sv').slice(0, 16).replace(' ', '-').replace(':', '');
  return `${stem}-${time}`;
}
