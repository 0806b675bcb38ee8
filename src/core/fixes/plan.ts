/** Makes every fix that applies to a site's files. Each stands alone, so that any of them can be left out. */
import pLimit from 'p-limit';
import { codeOf, messageOf } from '../errors';
import { type Change, type Fix, type FixOptions, type FixSkipCode, leftAlone } from './define';
import { FIXES, type FixId, type FixJob } from './registry';
import type { SiteFile } from './site/file';
import { readSite, type Site, type SiteInput } from './site/site';

interface Planned {
  /** The kind of fix. With `url` it names this one. */
  id: FixId;
  /** The file that is fixed. */
  url: string;
  /** Its size, before any compression. */
  beforeBytes: number;
}

export interface MadeFix extends Planned, Change {}

export interface SkippedFix extends Planned {
  code: FixSkipCode;
  reason: string;
}

/** Both in the order of the files. A file with nothing to gain is in neither. */
export interface FixPlan {
  made: MadeFix[];
  skipped: SkippedFix[];
}

export interface Planning {
  /** Does a fix's heavy work, which is `makeFix(job, tools)`. */
  make(job: FixJob): Promise<unknown>;
  /** How many files to have in hand at once. */
  concurrency: number;
  signal?: AbortSignal | undefined;
  onProgress?: ((done: number, total: number) => void) | undefined;
  /** Lets other work in while the site is read. */
  pause?: () => Promise<void>;
}

/** The rules that hold for every fix, whether or not it thought of them. */
function refuseUnsafe(file: SiteFile, { files, edits }: Change, site: Site): void {
  for (const url of new Set([...files, ...edits].map((each) => each.url))) {
    const changed = site.fileAt(url);
    // A new file may be there from an earlier run, with the same bytes.
    const lock = changed && site.lockOf(changed);
    if (lock) throw leftAlone(lock.code, changed === file ? lock.reason : `${url} names it. ${lock.reason}`);
  }
  if (files.some(({ url }) => url !== file.url) && site.isKeptOffline(file)) {
    throw leftAlone('kept-offline', 'A service worker keeps it for offline use, and would not know a new name.');
  }
}

export async function planFixes(input: SiteInput, options: FixOptions, planning: Planning): Promise<FixPlan> {
  const { signal, onProgress, pause } = planning;
  const site = await readSite(input, async () => {
    await pause?.();
    signal?.throwIfAborted();
  });
  const kinds = (Object.entries(FIXES) as [FixId, Fix<unknown, unknown>][]).filter(
    ([, { inSite }]) => inSite && (options.only?.includes(inSite.group) ?? true),
  );
  const work = site.files.flatMap((file) =>
    kinds.flatMap(([id, fix]) => (fix.appliesTo(file) ? { file, id, fix } : [])),
  );
  const making = new Map<string, Promise<unknown>>();

  async function planOne({ file, id, fix }: (typeof work)[number]): Promise<MadeFix | SkippedFix | null> {
    const planned = { id, url: file.url, beforeBytes: file.bytes.length };
    function make(order: unknown, pixels = 0): Promise<unknown> {
      const key = JSON.stringify([id, site.hashOf(file), file.charset, order]);
      const made = making.get(key) ?? planning.make({ id, body: file, order, pixels });
      making.set(key, made);
      return made;
    }
    try {
      // Lazy loading is a change to the page, whoever serves the image.
      if (file.thirdParty && fix.inSite?.group !== 'lazy')
        throw leftAlone('third-party', 'It is a third party’s file.');
      const change = await fix.inSite?.plan(file, site, make, options);
      if (!change) return null;
      refuseUnsafe(file, change, site);
      return { ...planned, ...change };
    } catch (error) {
      signal?.throwIfAborted();
      const code = codeOf(error) as FixSkipCode | undefined;
      const reason = code ? messageOf(error) : `It could not be read. ${messageOf(error)}`;
      return { ...planned, code: code ?? 'unreadable', reason };
    }
  }

  let done = 0;
  onProgress?.(done, work.length);
  const results = new Map<unknown, MadeFix | SkippedFix | null>();
  // The largest go first, so that no core is left alone with one at the end.
  await pLimit(planning.concurrency).map(
    work.toSorted((a, b) => b.file.bytes.length - a.file.bytes.length),
    async (each) => {
      signal?.throwIfAborted();
      results.set(each, await planOne(each));
      onProgress?.(++done, work.length);
    },
  );
  const all = work.flatMap((each) => results.get(each) ?? []);
  return { made: all.filter((each) => 'files' in each), skipped: all.filter((each) => 'code' in each) };
}
