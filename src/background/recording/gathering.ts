// Runs the gatherers: each looks at the page before every step and navigation and at the end, and its finds are merged.
import type { Page } from '../../core/counting/page';
import { ofUnseenRoutes } from '../../core/counting/unseen-routes';
import type { Gathered, Gatherer } from '../../core/gatherers/define';
import { GATHERERS } from '../../core/gatherers/registry';
import { log, logged } from '../../core/log';
import type { RecordingOptions } from '../../core/options/registry';
import type { DebuggerSession } from '../../core/protocol';
import { withGathered } from '../../core/report/added-fields';
import { isSameScreen, readScreen } from '../../core/report/conditions';
import type { Report } from '../../core/report/report';
import type { RecordedTab } from '../weight/recorded-tab';
import { inFrames, openPage, unlessAborted } from './open-page';

const GATHERER_MS = 10_000;

export interface GatheringResult {
  report: Report;
  failed: Gatherer[];
}

export class Gathering {
  /** Each gatherer, with what its `start` gave. */
  readonly #states: Map<Gatherer, unknown>;
  /** Looks go one at a time, since each merges with what the one before it found. */
  #looking: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly tabId: number,
    gatherers: Gatherer[],
  ) {
    this.#states = new Map(gatherers.map((gatherer) => [gatherer, undefined]));
  }

  /** Those that always run, and those that the options ask for. */
  static for(tabId: number, options: RecordingOptions): Gathering {
    const wanted = Object.entries(GATHERERS).filter(([name, { option }]) => !option || Reflect.get(options, name));
    return new Gathering(
      tabId,
      wanted.map(([, gatherer]) => gatherer),
    );
  }

  async start(session: DebuggerSession): Promise<void> {
    const starting = [...this.#states.keys()].map(async (gatherer) => {
      this.#states.set(gatherer, await gatherer.start?.(session));
    });
    await Promise.all(starting);
  }

  /** Looks at the page as it is now. While a navigation is under way, the debugger answers nothing and is not asked. */
  collect(page: Page, moment: 'step' | 'navigation'): Promise<unknown> {
    const able = [...this.#states.keys()].filter(({ collect, start }) => collect && (moment === 'step' || !start));
    this.#looking = this.#looking.then(() => {
      log('phase', `Looking at the page before a ${moment}`);
      return this.#run(page, page.report(), able, false);
    });
    return this.#looking;
  }

  /** Takes the last look, stops the gatherers, and answers with all that they found added to `closed`. */
  async stop(page: Page, closed: Report): Promise<GatheringResult> {
    await this.#looking;
    // A look that was under way when the recording ended has added to the page since.
    return this.#run(page, withGathered(closed, page.gatheredRows()), [...this.#states.keys()], true);
  }

  async #run(page: Page, report: Report, gatherers: Gatherer[], isLast: boolean): Promise<GatheringResult> {
    const signal = AbortSignal.timeout(GATHERER_MS);
    const unseen = ofUnseenRoutes(report, page.ledger.marks, page.noteLook(Date.now()));
    const open = openPage(this.tabId, unseen);
    const found: Gathered[] = [];
    const failed: Gatherer[] = [];
    const run = async (gatherer: Gatherer): Promise<void> => {
      const state = this.#states.get(gatherer);
      for (const method of isLast ? (['collect', 'stop'] as const) : (['collect'] as const)) {
        try {
          const finding = gatherer[method]?.(report, open, state);
          if (finding) found.push(await unlessAborted(finding, signal));
        } catch (error) {
          logged(`A gatherer’s ${method}`)(error);
          if (!failed.includes(gatherer)) failed.push(gatherer);
        }
      }
    };
    await Promise.all(gatherers.map(run));
    for (const gathered of found) page.addGathered(gathered);
    return { report: found.reduce(withGathered, report), failed };
  }
}

/** A tab's report, after running the gatherers that need no reload. A recording that is under way runs them itself. */
export async function gatherFromOpenPage(tab: RecordedTab, title: string): Promise<Report | null> {
  const [page, report] = [tab.pages.current, tab.report(title)];
  if (!page || !report || tab.recording) return report;
  // Images are judged at the screen that the page was loaded on, which a phone's no longer is once the recording ends.
  const [screen] = (await inFrames(tab.id, readScreen, 'top').catch(logged('Reading the screen'))) ?? [];
  if (!screen || (report.mode === 'exact' && !isSameScreen(screen, report.conditions))) return report;
  const gatherers = Object.values(GATHERERS).filter(({ option, start }) => !option && !start);
  const gathered = await new Gathering(tab.id, gatherers).stop(page, report);
  void tab.changed();
  return gathered.report;
}
