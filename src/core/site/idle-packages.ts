// Packages that some pages download and hardly run, while another page makes use of them.
import { groupRows } from '../report/groups';
import { packagesOf, ranOnlyElsewhere, wireBytesOf } from '../report/packages';
import { bodyBytes, isDownload } from '../report/totals';
import type { SitePage } from './site';

export interface IdlePackage {
  name: string;
  /** What it adds to a download. */
  wireBytes: number;
  idleOn: string[];
  /** The page that ran the most of it. */
  runsOn: string;
}

function usesOn({ name: page, report }: SitePage) {
  const parts = report.requests
    .filter((row) => row.type === 'script' && isDownload(row))
    .flatMap((row) => packagesOf(row).map((part) => ({ ...part, wireBytes: wireBytesOf(part, bodyBytes(row), row) })));
  return [...groupRows(parts, ({ name }) => name)].flatMap(([name, all]) => {
    const total = (key: 'bytes' | 'wireBytes' | 'unusedBytes'): number =>
      all.reduce((sum, part) => sum + (part[key] ?? 0), 0);
    if (all.every(({ unusedBytes }) => unusedBytes === undefined)) return [];
    return {
      name,
      page,
      bytes: total('bytes'),
      wireBytes: total('wireBytes'),
      unused: total('unusedBytes') / total('bytes'),
    };
  });
}

/** The heaviest first. It takes pages that were inspected, with coverage. */
export function idlePackages(pages: readonly SitePage[]): IdlePackage[] {
  return [...groupRows(pages.flatMap(usesOn), ({ name }) => name)]
    .flatMap(([name, uses]) => {
      const busiest = uses.reduce((a, b) => (b.unused < a.unused ? b : a));
      const idle = uses.filter(({ bytes, unused }) => ranOnlyElsewhere(bytes, unused, busiest.unused));
      const wireBytes = idle.reduce((most, use) => Math.max(most, Math.round(use.wireBytes)), 0);
      return idle.length > 0 ? { name, wireBytes, idleOn: idle.map(({ page }) => page), runsOn: busiest.page } : [];
    })
    .sort((a, b) => b.wireBytes - a.wireBytes);
}
