import { plainText } from '../../core/formats/plain-text';
import { packagesOf, unsizedLibraries } from '../../core/report/packages';
import type { Report, RequestRow } from '../../core/report/report';
import { requestName } from '../../core/report/words';
import { formatBytes, formatCount } from '../../core/units';
import { print, table } from '../terminal';

const MAX_PACKAGES = 8;
const MAX_GAPS = 5;

const nameOf = (row: RequestRow): string => plainText(requestName(row), 60);

/** Why a response was not inspected all the way. A file that names no source map is ordinary, and gets no line. */
const gapIn = ({ skipped, sourceMap }: RequestRow): string | undefined =>
  skipped?.message ?? (sourceMap?.state === 'used' || sourceMap?.state === 'none' ? undefined : sourceMap?.message);

/** The largest packages, and what could not be looked into. */
export function printInspection({ inspection, requests }: Report): void {
  if (!inspection) return;
  const packages = requests
    .flatMap((row) => packagesOf(row).map((part) => ({ ...part, row })))
    .sort((a, b) => b.bytes - a.bytes)
    .slice(0, MAX_PACKAGES)
    .map(({ name, bytes, wireBytes, row }) => [
      plainText(name, 60),
      formatBytes(bytes),
      wireBytes === undefined ? '' : formatBytes(wireBytes),
      nameOf(row),
    ]);
  for (const row of requests)
    packages.push(...unsizedLibraries(row).map((name) => [plainText(name, 60), 'unknown', '', nameOf(row)]));
  packages.splice(2 * MAX_PACKAGES);
  if (packages.length > 0) print(`${table([['Package', 'Decoded', 'Dropping saves', 'In'], ...packages], [1, 2])}\n`);

  const gaps = requests.filter(gapIn).sort((a, b) => b.minimumBytes - a.minimumBytes);
  const ending = inspection.state === 'done' ? '' : ', and did not finish';
  print(
    `  Inspected ${requests.filter(({ measured }) => measured).length} of ${formatCount(inspection.total, 'response')}${ending}.`,
  );
  for (const row of gaps.slice(0, MAX_GAPS)) print(`    ${nameOf(row)}: ${plainText(gapIn(row) ?? '', 200)}`);
  if (gaps.length > MAX_GAPS) print(`    and ${gaps.length - MAX_GAPS} more, which --json lists`);
  print();
}
