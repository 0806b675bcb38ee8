// The options of a run as a whole: which pages, what they are held against, and which files are written.
// Those of each page's recording are declared in core/options.

import type { Budget } from '../../core/budgets/budget';
import { type GrowthLimit, parseGrowthLimit } from '../../core/comparison/change';
import { messageOf } from '../../core/errors';
import { flagOf } from '../../core/flags';
import type { Report } from '../../core/report/report';
import { formatWhole } from '../../core/units';
import { MAX_JOBS } from '../browser/pool';
import type { Shard } from '../pages/page-list';
import { MAX_PAGES } from '../pages/url-list';

export interface RunOptions {
  /** A file with one address on each line. With a folder, a line may be a path in it. */
  urls?: string;
  /** The address or the file of a sitemap. */
  sitemap?: string;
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

/** What each option's flag is followed by, unless it is a switch, and its line in `--help`. */
export const RUN_FLAGS: Record<keyof RunOptions, { takes?: string; help: string }> = {
  urls: { takes: 'f', help: 'weigh the addresses in a file, one on each line; or paths in the folder' },
  sitemap: { takes: 'url', help: 'weigh the pages that a sitemap names on its own site' },
  limit: { takes: 'n', help: 'weigh only the first n pages' },
  jobs: { takes: 'n', help: 'use n browsers at once (default: by the cores and memory)' },
  shard: { takes: 'i/n', help: 'weigh share i of n, for a CI matrix' },
  budget: { takes: 'f', help: 'check a Lighthouse budget.json: exit 1 if over, 2 if not known' },
  baseline: { takes: 'f', help: 'compare with the reports in a file or folder; repeatable' },
  maxGrowth: { takes: 'size', help: 'exit 1 if a page grew by more, as in 10kB or 5%; 2 if not known' },
  allowErrors: { help: 'judge a page although it looks broken' },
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
      { type: RUN_FLAGS[name].takes ? 'string' : 'boolean', multiple: name === 'baseline' },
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

interface Parsed {
  limit: number | undefined;
  jobs: number | undefined;
  shard: Shard | undefined;
  maxGrowth: GrowthLimit | undefined;
}

export function parseRunOptions(options: RunOptions): Parsed {
  const { limit, jobs, shard, baseline, maxGrowth } = options;
  for (const name of ['urls', 'sitemap', 'markdown', 'html', 'har', 'csv', 'pdf'] as const) {
    const given: unknown = options[name];
    if (given !== undefined && (typeof given !== 'string' || !given)) {
      throw new Error(`--${name} takes ${name === 'sitemap' ? 'an address' : 'the path of a file'}.`);
    }
  }
  for (const name of NAMES.filter((each) => !RUN_FLAGS[each].takes)) {
    if (typeof (options[name] ?? false) !== 'boolean') throw new Error(`--${flagOf(name)} is on or off.`);
  }
  if (maxGrowth !== undefined && baseline === undefined) {
    throw new Error('--max-growth needs earlier reports to compare with. Name them with --baseline.');
  }
  return {
    limit: parseCount('limit', limit, MAX_PAGES),
    jobs: parseCount('jobs', jobs, MAX_JOBS),
    shard: shard === undefined ? undefined : parseShard(shard),
    maxGrowth: parseMaxGrowth(maxGrowth),
  };
}
