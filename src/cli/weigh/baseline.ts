// The earlier side of a comparison.
import type { Report } from '../../core/report/report';
import { storableUrl } from '../../core/report/safe-url';
import type { Gaps } from '../../core/site/broken-pages';
import { lackIn, type ReportFile, readReportFile, reportFilesIn, withoutEmptyShards } from './input-files';

export function checkReport(given: unknown, name: string): Report {
  const { requests, totals, url } = Object(given) as Partial<Report>;
  if (Array.isArray(requests) && totals && typeof url === 'string') return given as Report;
  throw new TypeError(`${name} takes reports, as weigh() and readReports() give them. A page that failed has none.`);
}

/** Takes reports, files and folders, and refuses if any file cannot be read. */
export async function loadBaseline(
  given: readonly (string | Report)[],
  { signal, warn }: { signal?: AbortSignal | undefined; warn(text: string): void },
): Promise<{ baseline: Report[]; baselineGaps: Gaps }> {
  const named = given.filter((each) => typeof each === 'string');
  const reports = given.filter((each) => typeof each !== 'string').map((each) => checkReport(each, 'baseline'));
  const files: ReportFile[] = [{ reports, failures: [] }];
  const paths = reportFilesIn(named);
  for (const path of withoutEmptyShards(paths, warn)) {
    const file = await readReportFile(path, signal);
    for (const { url } of file.failures)
      warn(`${path} has no report of ${storableUrl(url)}, which could not be weighed.`);
    files.push(file);
  }
  const baseline = files.flatMap((file) => file.reports);
  const failures = files.flatMap((file) => file.failures);
  if (baseline.length + failures.length === 0 && named.length > 0)
    throw new Error(`There is no report in ${named.join(', ')}.`);
  return { baseline, baselineGaps: { failures, lack: lackIn(files, paths) } };
}
