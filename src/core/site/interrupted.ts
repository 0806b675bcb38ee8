// A run that is killed leaves a file of whole lines, which would pass for the file of a smaller site.
import type { RunStamp } from '../report/report';
import { formatCount, formatWhole } from '../units';

/**
 * What the saved results of one side lack, as in "only 3 of its 24 pages", or `null` when they are whole or do not tell.
 * `emptyFiles` counts the files with no result in them, which is how a shard with no pages ends too.
 */
export function lackOf(results: readonly { run?: RunStamp | undefined }[], emptyFiles = 0): string | null {
  const runs = new Map<string, { found: number; page: number; pages: number }>();
  let shards = 0;
  for (const { run } of results) {
    if (!run) continue;
    const { found = 0, page = 0, pages = 0 } = runs.get(run.id) ?? {};
    // A crawl learns how many pages it has as it goes, so its latest word counts.
    const latest = (run.page ?? 0) >= page ? { page: run.page ?? 0, pages: run.pages } : { page, pages };
    runs.set(run.id, { found: found + 1, ...latest });
    shards = Math.max(shards, run.shards ?? 0);
  }
  const sum = (part: 'found' | 'pages'): number => [...runs.values()].reduce((all, run) => all + run[part], 0);
  if ([...runs.values()].some(({ found, pages }) => found < pages)) {
    return `only ${formatWhole(sum('found'))} of its ${formatCount(sum('pages'), 'page')}`;
  }
  return emptyFiles > 0 && runs.size < shards ? `only ${runs.size} of its ${formatCount(shards, 'shard')}` : null;
}
