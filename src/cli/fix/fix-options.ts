// The options of `fix`: its own, and those that it shares with `weigh`.
import { FIX_FORMATS, FIX_GROUPS, type FixFormat, type FixGroup } from '../../core/fixes/define';
import { type OptionName, optionsOfferedBy } from '../../core/options/registry';
import type { VisitOptions } from '../weigh/devices';
import type { RunOptions } from '../weigh/run-options';

export const PAGE_OPTIONS = ['urls', 'sitemap', 'crawl', 'exclude', 'base', 'limit', 'jobs'] as const;
/** A trial needs the bodies that the real server sends on a first visit. */
const NOT_FOR_FIX = ['live', 'warm', 'override'] as const;
export const VISIT_OPTIONS = optionsOfferedBy('command').flatMap(([name]): OptionName | [] =>
  NOT_FOR_FIX.some((each) => each === name) ? [] : name,
);

export interface FixRunOptions
  extends Pick<RunOptions, (typeof PAGE_OPTIONS)[number] | 'allowErrors'>,
    Omit<VisitOptions, (typeof NOT_FOR_FIX)[number]> {
  /** A new or empty folder. */
  out: string;
  /** Which fixes, of `images`, `fonts`, `svg`, `code` and `lazy`. The default is all. */
  only?: string | readonly string[];
  /** The newest image format to use: `avif`, which is the default, `webp` or `same`. */
  format?: string;
}

export const FIX_OPTION_NAMES = ['out', 'only', 'format', 'allowErrors', ...PAGE_OPTIONS, ...VISIT_OPTIONS];

function choice<Word extends string>(flag: string, given: unknown, words: readonly Word[]): Word {
  const word = words.find((each) => each === String(given).trim().toLowerCase());
  if (word) return word;
  throw new Error(`--${flag} takes ${words.slice(0, -1).join(', ')} or ${words.at(-1)}, not "${given}".`);
}

export function parseFixOptions({ out, only, format }: FixRunOptions): { only?: FixGroup[]; format?: FixFormat } {
  if (typeof out !== 'string' || !out.trim())
    throw new Error('Name a new or empty folder with --out, as in: weighbridge fix dist/ --out light/');
  const groups = [only].flat().join(',').split(',');
  return {
    ...(only !== undefined && { only: groups.map((group) => choice('only', group, FIX_GROUPS)) }),
    ...(format !== undefined && { format: choice('format', format, FIX_FORMATS) }),
  };
}
