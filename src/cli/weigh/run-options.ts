// The options of a run as a whole: which pages, what they are held against, and which files are written.
// Those of each page's recording are declared in core/options.

import type { Budget } from '../../core/budgets/budget';
import { type GrowthLimit, parseGrowthLimit } from '../../core/comparison/change';
import { messageOf } from '../../core/errors';
import { flagOf } from '../../core/flags';
import type { Report } from '../../core/report/report';
import { CRAWL_LIMITS } from '../../core/site/crawl';
import { formatWhole } from '../../core/units';
import { MAX_JOBS } from '../browser/pool';
import { parseBase } from '../pages/base-path';
import { type Exclusions, exclusionsOf } from '../pages/exclusions';
import type { Shard } from '../pages/page-list';
import { MAX_PAGES } from '../pages/url-list';

export interface RunOptions {
  /** A file with one address on each line. With a folder, a line may be a path in it. */
  urls?: string;
  /** The address or the file of a sitemap. */
  sitemap?: string;
  /** Also weigh the pages that these link to, on their own site. */
  crawl?: boolean;
  /** Paths to leave out with all below them, in which `*` stands for any text. */
  exclude?: string | readonly string[];
  /** The path that a folder is served under, such as `/docs/`. The default is what its HTML shows. */
  base?: string;
  /** Weigh only this many pages, from the start of the list. */
  limit?: number | string;
  /** How many browsers work at once. The default follows the machine's cores and memory. */
  jobs?: number | string;
  /** This machine's share of the pages, such as `2/4`. */
  shard?: string;
  /** A Lighthouse budget.json, or the list that it holds. */
  budget?: string | readonly Budget[];
  /** Earlier reports, or the files or folders that hold them. */
  baseline?: string | Report | readonly (string | Report)[];
  /** How much a page may grow, such as `10kB` or `5%`. */
  maxGrowth?: string;
  /** Judge a page although it looks broken. */
  allowErrors?: boolean;
  /** The path of a budget file, with limits from what was weighed. */
  writeBudget?: string;
  /** How far above each weight those limits are, such as `10%` or `20kB`. */
  headroom?: string;
  /** The path of a list of the pages that were weighed, for `urls`. */
  writeUrls?: string;
  /** The path of a comment for a pull request. */
  markdown?: string;
  /** The path of a report that opens offline in any browser. */
  html?: string;
  /** The path of a HAR file with every page. */
  har?: string;
  /** The path of a CSV file with every request. */
  csv?: string;
  /** The path of a PDF with a summary of each page. */
  pdf?: string;
}

const DEFAULT_HEADROOM = '10%';

/** What each option's flag is followed by, unless it is a switch, and its line in `--help`. */
export const RUN_FLAGS: Record<keyof RunOptions, { takes?: string; help: string; repeatable?: true }> = {
  urls: { takes: 'f', help: 'weigh the addresses in a file, one on each line; or paths in the folder' },
  sitemap: { takes: 'url', help: 'weigh the pages that a sitemap names on its own site' },
  crawl: { help: `also weigh the pages that they link to, up to ${CRAWL_LIMITS.pages} or --limit` },
  exclude: { takes: 'pattern', help: 'leave out a path and all below it; * is any text; repeatable', repeatable: true },
  base: { takes: '/path/', help: 'serve the folder under this path (default: as its HTML shows)' },
  limit: { takes: 'n', help: 'weigh only the first n pages' },
  jobs: { takes: 'n', help: 'use n browsers at once (default: by the cores and memory)' },
  shard: { takes: 'i/n', help: 'weigh share i of n, for a CI matrix' },
  budget: { takes: 'f', help: 'check a Lighthouse budget.json: exit 1 if over, 2 if not known' },
  baseline: { takes: 'f', help: 'compare with the reports in a file or folder; repeatable', repeatable: true },
  maxGrowth: { takes: 'size', help: 'exit 1 if a page grew by more, as in 10kB or 5%; 2 if not known' },
  allowErrors: { help: 'judge a page although it looks broken' },
  writeBudget: { takes: 'f', help: 'write a budget from what was weighed, by page, device and step' },
  headroom: { takes: 'size', help: `how far above each weight its limit is (default ${DEFAULT_HEADROOM})` },
  writeUrls: { takes: 'f', help: 'write the list of pages, for --urls and --shard' },
  markdown: { takes: 'f', help: 'write a comment for a pull request' },
  html: { takes: 'f', help: 'write a report that opens offline in any browser' },
  har: { takes: 'f', help: 'write every page to a HAR file' },
  csv: { takes: 'f', help: 'write every request to a CSV file' },
  pdf: { takes: 'f', help: 'write a one-page summary of each page' },
};

type RunOptionName = keyof RunOptions;
const NAMES = Object.keys(RUN_FLAGS) as RunOptionName[];

/** The column in which `--help` starts each flag's sentence. */
export const HELP_WIDTH = 24;

export const runHelp = (names: readonly RunOptionName[]): string =>
  names
    .map((name) => `  --${flagOf(name)} ${RUN_FLAGS[name].takes ?? ''}`.padEnd(HELP_WIDTH) + RUN_FLAGS[name].help)
    .join('\n');

/** For `parseArgs`. */
export const runFlags = (
  names: readonly RunOptionName[] = NAMES,
): Record<string, { type: 'string' | 'boolean'; multiple: boolean }> =>
  Object.fromEntries(
    names.map((name) => [
      flagOf(name),
      { type: RUN_FLAGS[name].takes ? 'string' : 'boolean', multiple: Boolean(RUN_FLAGS[name].repeatable) },
    ]),
  );

export const runOptionsFromFlags = (values: Record<string, unknown>): RunOptions =>
  Object.fromEntries(NAMES.flatMap((name) => (flagOf(name) in values ? [[name, values[flagOf(name)]]] : [])));

function parseCount(flag: string, given: number | string | undefined, most: number): number | undefined {
  if (given === undefined) return undefined;
  if (/^\d+$/.test(String(given)) && Number(given) >= 1 && Number(given) <= most) return Number(given);
  throw new Error(`--${flag} takes a whole number from 1 to ${formatWhole(most)}, not "${given}".`);
}

function parseShard(given: string): Shard {
  const [index = 0, count = 0] = /^(\d+)\/(\d+)$/.exec(String(given).trim())?.slice(1).map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw new Error(`--shard takes i/n with i from 1 to n, such as 2/4, not "${given}".`);
}

export function parseMaxGrowth(given: string | undefined): GrowthLimit | undefined {
  try {
    return given === undefined ? undefined : parseGrowthLimit(String(given));
  } catch (error) {
    throw new Error(`--max-growth: ${messageOf(error)}`);
  }
}

function parseHeadroom(given: string): GrowthLimit {
  try {
    return parseGrowthLimit(String(given));
  } catch {
    // Its own message speaks of growth.
    throw new Error(`--headroom takes a share or a size, such as 10% or 20kB, not "${given}".`);
  }
}

export interface ParsedRunOptions {
  base: string | undefined;
  exclusions: Exclusions;
  headroom: GrowthLimit;
  limit: number | undefined;
  jobs: number | undefined;
  shard: Shard | undefined;
  maxGrowth: GrowthLimit | undefined;
}

export function parseRunOptions(options: RunOptions): ParsedRunOptions {
  const { limit, jobs, shard, baseline, maxGrowth, base, headroom } = options;
  for (const name of [
    'urls',
    'sitemap',
    'writeBudget',
    'writeUrls',
    'markdown',
    'html',
    'har',
    'csv',
    'pdf',
  ] as const) {
    const given: unknown = options[name];
    if (given !== undefined && (typeof given !== 'string' || !given)) {
      throw new Error(`--${flagOf(name)} takes ${name === 'sitemap' ? 'an address' : 'the path of a file'}.`);
    }
  }
  for (const name of NAMES.filter((each) => !RUN_FLAGS[each].takes)) {
    if (typeof (options[name] ?? false) !== 'boolean') throw new Error(`--${flagOf(name)} is on or off.`);
  }
  if (maxGrowth !== undefined && baseline === undefined) {
    throw new Error('--max-growth needs earlier reports to compare with. Name them with --baseline.');
  }
  if (options.crawl && shard !== undefined) {
    throw new Error(
      'A crawl needs every page to find the rest, so it cannot go with --shard. Save its pages with --write-urls, and give that file to --urls.',
    );
  }
  if (headroom !== undefined && !options.writeBudget)
    throw new Error('--headroom is for the limits of --write-budget. Add that.');
  const patterns = [options.exclude ?? []].flat();
  if (patterns.some((pattern) => typeof pattern !== 'string' || !pattern.trim())) {
    throw new Error('--exclude takes a path such as /admin, in which * stands for any text.');
  }
  return {
    base: base === undefined ? undefined : parseBase(String(base)),
    exclusions: exclusionsOf(patterns),
    headroom: parseHeadroom(headroom ?? DEFAULT_HEADROOM),
    limit: parseCount('limit', limit, MAX_PAGES),
    jobs: parseCount('jobs', jobs, MAX_JOBS),
    shard: shard === undefined ? undefined : parseShard(shard),
    maxGrowth: parseMaxGrowth(maxGrowth),
  };
}
