// Makes a site's fixes, tries them on each of its pages, and drops those that change any.
import type { MessagePayload } from '../../bridge/messages/map';
import type { ScreenPair, TrialStatus } from '../../bridge/messages/trial';
import { applyFixes } from '../../core/fixes/apply';
import type { FixPlan, MadeFix } from '../../core/fixes/plan';
import type { SiteFile } from '../../core/fixes/site/file';
import { log } from '../../core/log';
import { fixKey, type Trial, type TriedFix } from '../../core/report/trial';
import { harmfulFixes } from '../../core/trial/harmful-fixes';
import { planFixesInWorkers } from '../fixes/plan';
import type { StoredResponse } from '../inspection/store';
import { PageResponses } from './page-responses';
import { PageTrial } from './page-trial';
import { type SiteFiles, siteFilesOf } from './site-files';
import type { Run } from './visit-trial';

export type Progress = (progress: Pick<TrialStatus, 'phase' | 'done' | 'total'>) => void;

export interface Recorded {
  tabId: number;
  responses: StoredResponse[];
}

const UNTRIED = 'No replayed page asked for this file, so this fix is untried.';
const isSameList = <Item>(a: readonly Item[], b: readonly Item[] | undefined): boolean =>
  a.length === b?.length && a.every((item, i) => item === b[i]);

export class SiteTrial {
  /** The files that the kept fixes change or add, by address. */
  changed: ReadonlyMap<string, SiteFile> = new Map();
  /** Why each was dropped. */
  readonly #dropped = new Map<MadeFix, string>();
  #off: ReadonlySet<string> = new Set();

  private constructor(
    readonly site: SiteFiles,
    readonly plan: FixPlan,
    readonly pages: PageTrial[],
  ) {}

  /** The pages are loaded as they were while the fixes are being made. */
  static async begin(
    given: MessagePayload<'trial.start'>,
    recorded: Recorded[],
    run: Run,
    progress: Progress,
  ): Promise<SiteTrial> {
    const { folderUrls, only, format } = given;
    const { signal } = run;
    const site = await siteFilesOf(
      recorded.flatMap(({ responses }) => responses),
      folderUrls,
      signal,
    );
    const pages = given.pages.map(({ report }, i) => {
      const { tabId, responses } = recorded[i] as Recorded;
      return new PageTrial(report, tabId, new PageResponses(responses, site));
    });
    const input = { files: site.files, reports: pages.map(({ report }) => report), whole: folderUrls !== undefined };
    const onProgress = (done: number, total: number): void => progress({ phase: 'making', done, total });
    async function loadUnchanged(): Promise<void> {
      for (const [i, page] of pages.entries()) await page.begin(given.pages[i]?.steps, run);
    }
    log('phase', `Making fixes for ${site.files.length} files`);
    const [plan] = await Promise.all([
      planFixesInWorkers(input, { only, format }, { signal, onProgress }),
      loadUnchanged(),
    ]);
    return new SiteTrial(site, plan, pages);
  }

  get #kept(): MadeFix[] {
    return this.plan.made.filter((fix) => !this.#dropped.has(fix) && !this.#off.has(fixKey(fix)));
  }

  /** Ends when every page has been seen unchanged with the very fixes that are kept. */
  async tryWithout(off: readonly string[], run: Run, progress: Progress): Promise<Trial[]> {
    this.#off = new Set(off);
    const pages = this.pages.filter(({ isReplayable }) => isReplayable);
    const isDue = (page: PageTrial): boolean => !isSameList(page.concerning(this.#kept), page.cleared);
    const inDoubt = new Set<PageTrial>();
    for (let page = pages.find(isDue); page; page = pages.find(isDue)) {
      const [tried, fixes] = [page, page.concerning(this.#kept)];
      const counts = { done: pages.filter((each) => !isDue(each)).length, total: pages.length };
      const changeWith = async (chosen: readonly MadeFix[]): Promise<string | null> =>
        tried.changeWith(
          await applyFixes(
            this.site.files,
            fixes.filter((fix) => chosen.includes(fix)),
          ),
          run,
        );
      progress({ phase: 'trying', ...counts });
      page.cleared = undefined;
      const change = await changeWith(fixes);
      log('phase', `With ${fixes.length} fixes, ${change ?? 'the page is the same'}`);
      if (change === null) {
        page.cleared = fixes;
        continue;
      }
      progress({ phase: 'searching', ...counts });
      const harmful = await harmfulFixes(fixes, change, changeWith);
      // Twice changed with no fix to blame: nothing can be vouched for.
      if (harmful.size === 0 && inDoubt.has(page))
        for (const fix of fixes) harmful.set(fix, `It is among fixes with which ${change}, though not on every load.`);
      if (harmful.size === 0) inDoubt.add(page);
      for (const [fix, reason] of harmful) this.#dropped.set(fix, reason);
    }
    this.changed = await applyFixes(this.site.files, this.#kept);
    return this.#figures();
  }

  screens(page: number): ScreenPair[] {
    const { visits = [], compared = [] } = this.pages[page] ?? {};
    return compared.flatMap(({ fixed }, visit) => {
      const after = fixed?.screenshots ?? [];
      const before = visits[visit]?.unchanged.find(({ screenshots }) => screenshots.length === after.length);
      return after.map(({ name, png }, i) => ({ name, before: before?.screenshots[i]?.png ?? png, after: png }));
    });
  }

  #describe(fix: MadeFix, page: PageTrial): TriedFix {
    const { id, url, note } = fix;
    const files = [...new Set([...fix.files, ...fix.edits].map((each) => each.url))];
    const asked = page.bytesFor(fix);
    const beforeBytes = asked?.beforeBytes ?? fix.beforeBytes;
    const unchanged = { id, url, files, note, beforeBytes, afterBytes: beforeBytes };
    const reason = this.#dropped.get(fix);
    if (reason) return { ...unchanged, state: 'dropped', reason };
    if (this.#off.has(fixKey(fix)))
      return { ...unchanged, state: 'skipped', code: 'switched-off', reason: 'It is switched off.' };
    // What another fix takes off a lazy image is that fix's saving, and only the rest is put off.
    const lighter = id === 'lazy' && this.#kept.find((each) => each.url === url && each !== fix);
    const rest = (lighter && (page.bytesFor(lighter) ?? lighter).afterBytes) || beforeBytes;
    const sizes = id === 'lazy' ? { beforeBytes: rest, afterBytes: rest } : { afterBytes: (asked ?? fix).afterBytes };
    const isTried = this.pages.some((each) => each.bytesFor(fix));
    return { ...unchanged, ...sizes, state: 'kept', reason: isTried ? null : UNTRIED };
  }

  /** A page lists the fixes of the files that it uses. The first also has those of files that none uses. */
  #figures(): Trial[] {
    const uses = this.pages.map((page) => page.uses());
    const skipped = [...this.plan.skipped, ...this.site.unread.map((each) => ({ id: 'files', ...each }))];
    return this.pages.map((page, i) => {
      const isListed = ({ url }: { url: string }): boolean =>
        Boolean(uses[i]?.(url)) || (i === 0 && !uses.some((each) => each(url)));
      const fixes: TriedFix[] = [
        ...this.plan.made.filter(isListed).map((fix) => this.#describe(fix, page)),
        ...skipped
          .filter(isListed)
          .map((each) => ({ ...each, files: [], afterBytes: each.beforeBytes, state: 'skipped' as const })),
      ];
      return page.figures(fixes.sort((a, b) => b.beforeBytes - b.afterBytes - (a.beforeBytes - a.afterBytes)));
    });
  }
}
