// What `import … from 'weighbridge'` gives. Nothing here prints, handles signals or ends the process.

import { type Budget, type BudgetResult, checkBudgets } from '../core/budgets/budget';
import { parseBudgets } from '../core/formats/budget-file';
import { optionsOfferedBy } from '../core/options/registry';
import type { Report } from '../core/report/report';
import { withoutSecrets } from '../core/report/safe-url';
import { lackOf } from '../core/site/interrupted';
import { comparePage, compareSites } from '../core/site/site-changes';
import { FIX_OPTION_NAMES, type FixRunOptions } from './fix/fix-options';
import { namesFolder } from './pages/page-list';
import { checkReport, loadBaseline } from './weigh/baseline';
import { parseDevices, type VisitOptions } from './weigh/devices';
import {
  type ComparedPage,
  comparedPages,
  type JudgedChange,
  judgedChange,
  type PageReport,
  type PageResult,
} from './weigh/page-result';
import { parseMaxGrowth, RUN_FLAGS, type RunOptions } from './weigh/run-options';
import { weighPages } from './weigh/weigh-pages';

export type { RequestRow } from '../core/report/report';
export type { FailedPage } from './weigh/page-result';
export type { Budget, BudgetResult, ComparedPage, JudgedChange, PageReport, PageResult, Report };

/** The flags of `weighbridge weigh`, in camel case. */
export interface WeighOptions extends RunOptions, VisitOptions {
  /** Stops the work, closes the browsers, and rejects with the signal's reason. */
  signal?: AbortSignal;
}

/** The flags of `weighbridge fix`, in camel case. */
export interface FixOptions extends FixRunOptions {
  /** Stops the work, closes the browser, writes nothing, and rejects with the signal's reason. */
  signal?: AbortSignal;
}

export interface CompareOptions {
  /** How much a page may grow, such as `10kB` or `5%`. The verdict is in each change's `growth`. */
  maxGrowth?: string;
  /** Judge a page although it looks broken. */
  allowErrors?: boolean;
}

const SILENT = { warn(): void {} };

/** A mistyped option must not turn a limit off. */
function refuseUnknown(options: object, known: string[]): void {
  const unknown = Object.keys(options).find((name) => !known.includes(name));
  if (unknown) throw new TypeError(`There is no option "${unknown}". Choose from: ${known.join(', ')}.`);
}

function textsOf(given: unknown, refusal: string): string[] {
  const list = [given].flat().map((each) => (each instanceof URL ? each.href : each));
  if (list.every((each) => typeof each === 'string')) return list;
  throw new TypeError(refusal);
}

/** A message may repeat an address that was given with a password. */
function rethrowSafely(error: unknown): never {
  if (error instanceof Error && withoutSecrets(error.message) !== error.message)
    throw new Error(withoutSecrets(error.message));
  throw error;
}

/** Weighs one page, and gives the report that `weighbridge weigh --json` prints. Rejects if the page does not load. */
export function weigh(page: string, options?: WeighOptions): Promise<PageReport>;
/** Weighs pages, folders and files with shared browsers. The results are in order, and one that failed has an `error`. */
export function weigh(pages: readonly string[], options?: WeighOptions): Promise<PageResult[]>;
export async function weigh(
  pages: string | readonly string[],
  { signal, ...options }: WeighOptions = {},
): Promise<PageReport | PageResult[]> {
  const recording = optionsOfferedBy('command').map(([name]) => name);
  refuseUnknown(options, [...recording, ...Object.keys(RUN_FLAGS), 'signal']);
  const inputs = textsOf(pages, 'weigh() takes an address, or a list of addresses, folders and files.');
  const several = 'That may be several pages. Pass it in a list, as in weigh(["dist/"]), to get a list of results.';
  const single = !Array.isArray(pages);
  if (
    single &&
    (inputs.some(namesFolder) ||
      options.urls ||
      options.sitemap ||
      options.shard ||
      options.crawl ||
      parseDevices(options.device).length > 1)
  ) {
    throw new TypeError(several);
  }

  const results: PageResult[] = [];
  await weighPages(inputs, options, { ...SILENT, signal, result: (result) => results.push(result) }).catch(
    rethrowSafely,
  );
  if (!single) return results;
  const [only] = results;
  if (!only || results.length > 1) throw new TypeError(several);
  if ('error' in only) throw new Error(withoutSecrets(`${only.url}: ${only.error.message}`));
  return only;
}

/**
 * Writes the lighter files to `out`, and gives the lines of `weighbridge fix --json`: one for each page and device, with
 * its `trial`, or with an `error`. If it rejects, it has written nothing.
 */
export async function fix(pages: string | readonly string[], given: FixOptions): Promise<PageResult[]> {
  const { signal, ...options } = { ...given };
  refuseUnknown(options, [...FIX_OPTION_NAMES, 'signal']);
  const inputs = textsOf(pages, 'fix() takes an address or a folder, or a list of them.');
  const { fixPages } = await import('./fix/fix-pages');
  return (await fixPages(inputs, options, { ...SILENT, signal }).catch(rethrowSafely)).results;
}

/** Reads HAR files and the output of `weigh --json`, or folders of them, with no browser. One report for each page. */
export async function readReports(paths: string | readonly string[]): Promise<Report[]> {
  const named = textsOf(paths, 'readReports() takes a path, or a list of paths.');
  const { baseline: reports } = await loadBaseline(named, SILENT);
  if (reports.length === 0) throw new Error(`There is no report in ${named.join(', ') || 'an empty list'}.`);
  return reports;
}

/** What changed from one report to another: the `change` that `--baseline` gives. */
export function compare(before: Report, after: Report, options?: CompareOptions): JudgedChange;
/** Matches two lists of pages by path, and gives the lines of `weighbridge compare --json`. */
export function compare(before: readonly Report[], after: readonly Report[], options?: CompareOptions): ComparedPage[];
export function compare(
  before: Report | readonly Report[],
  after: Report | readonly Report[],
  options: CompareOptions = {},
): JudgedChange | ComparedPage[] {
  refuseUnknown(options, ['maxGrowth', 'allowErrors']);
  const { allowErrors } = options;
  const limit = parseMaxGrowth(options.maxGrowth);
  const checked = (given: unknown): Report => checkReport(given, 'compare()');
  if (Array.isArray(before) || Array.isArray(after)) {
    const [earlier, later] = [[before].flat().map(checked), [after].flat().map(checked)];
    const checks = { baselineGaps: { failures: [], lack: lackOf(earlier) }, lack: lackOf(later), allowErrors };
    return comparedPages(compareSites(earlier, later, limit, [], allowErrors), checks);
  }
  return judgedChange(comparePage('', checked(before), checked(after), limit, allowErrors));
}

/** Holds a report against what a Lighthouse budget.json holds. Gives `null` when no budget's path matches the page. */
export function checkBudget(
  report: Report,
  budgets: Budget | readonly Budget[],
  options: Pick<CompareOptions, 'allowErrors'> = {},
): BudgetResult | null {
  refuseUnknown(options, ['allowErrors']);
  if (typeof budgets !== 'object') throw new TypeError('checkBudget() takes the parsed contents of a budget.json.');
  return checkBudgets(checkReport(report, 'checkBudget()'), parseBudgets([budgets].flat()), options.allowErrors);
}
