import type { Report } from '../weight/report';

/** Such as `example.com-2026-01-31-1405`. Only the host and the time go in, and only in harmless characters. */
export function exportName({ url, startedAt }: Report): string {
  const host = URL.canParse(url) ? new URL(url).hostname : '';
  const stem = (host.match(/[a-z\d-]+/gi) ?? ['report']).join('.').slice(0, 80);
  const time = new Date(startedAt).toLocaleString('sv').slice(0, 16).replace(' ', '-').replace(':', '');
  return `${stem}-${time}`;
}
