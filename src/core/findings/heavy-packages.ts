import type { ContentPart } from '../report/inspection';
import { packagesOf, ranOnlyElsewhere, wireBytesOf } from '../report/packages';
import type { Report, RequestRow } from '../report/report';
import { bodyBytes, isDownload } from '../report/totals';
import { formatBytes } from '../units';
import type { FindingRule, Saving } from './define';
import { type Evidence, filesOf, PACKAGE_ADVICE, type PackageAdvice } from './package-advice';

const MIN_SAVING = 5000;
const MAX_FIXES = 4;

interface Heavy {
  name: string;
  bytes: number;
  note: string;
  fix: string;
}

const sum = (values: number[]): number => values.reduce((a, b) => a + b, 0);

function byAdvice(row: RequestRow, report: Report, advice: PackageAdvice): Heavy | [] {
  const parts = packagesOf(row).filter(({ name }) => advice.names.test(name));
  const library = row.libraries?.find(({ name }) => advice.names.test(name));
  const name = parts[0]?.name ?? library?.name;
  if (name === undefined) return [];
  const evidence: Evidence = {
    recognised: library !== undefined,
    items: library?.items ?? 0,
    bytes: parts.length > 0 ? sum(parts.map(({ bytes }) => bytes)) : undefined,
    files: parts.flatMap(filesOf),
    iconsShown: report.icons?.length,
  };
  const reason = advice.reason(evidence);
  if (!reason) return [];
  const sized = parts.length > 0 ? parts : [{ bytes: advice.typicalBytes(evidence) }];
  const wire = sum(sized.map((part) => wireBytesOf(part, bodyBytes(row), row)));
  const size = parts.length > 0 ? formatBytes(wire) : `usually about ${formatBytes(wire)}`;
  return { name, bytes: wire * advice.share, note: `${name} (${size}), ${reason}`, fix: advice.fix(evidence) };
}

/** A package that the load brought, and that only a later step made use of. */
function byStep(row: RequestRow, part: ContentPart): Heavy | [] {
  const { name, bytes, unusedBytes = bytes, unusedBytesAtLoad = 0 } = part;
  if (!ranOnlyElsewhere(bytes, unusedBytesAtLoad / bytes, unusedBytes / bytes)) return [];
  const wire = wireBytesOf(part, bodyBytes(row), row);
  const note = `${name} (${formatBytes(wire)}), which hardly ran until a later step`;
  return { name, bytes: wire, note, fix: `Load ${name} with import() on the route that uses it.` };
}

/** The largest first, with one piece of advice for each package. */
function heavyIn(row: RequestRow, report: Report): Heavy[] {
  if (!isDownload(row) || row.type !== 'script' || !(row.contents ?? row.libraries)) return [];
  const all = [
    ...packagesOf(row).flatMap((part) => byStep(row, part)),
    ...PACKAGE_ADVICE.flatMap((advice) => byAdvice(row, report, advice)),
  ];
  return all
    .filter(({ name, bytes }, i) => bytes >= MIN_SAVING && all.findIndex((other) => other.name === name) === i)
    .sort((a, b) => b.bytes - a.bytes);
}

export const heavyPackages: FindingRule = {
  title: 'Heavy packages',
  fix: (savings) => [...new Set(savings.flatMap(({ fixes = [] }) => fixes))].slice(0, MAX_FIXES).join(' '),
  method: {
    estimated:
      'A package’s size is what its file loses when compressed without it, or a usual size where it cannot be told apart. The saving is the share of that which such a change usually takes away.',
  },
  needs: ['inspect'],
  productionOnly: true,
  find: (rows, report) =>
    rows.flatMap((row): Saving | [] => {
      const heavy = heavyIn(row, report);
      // What is inside another site's frame is not this site's to change.
      if (heavy.length === 0 || (row.thirdParty && row.context === 'frame')) return [];
      const [note, fixes] = [heavy.map((each) => each.note).join('; '), heavy.map(({ fix }) => fix)];
      return { row, bytes: sum(heavy.map(({ bytes }) => bytes)), measured: false, note, fixes };
    }),
};
