// Times a tried page on a simulated link, as it was and with the kept fixes, in turn.
import { timed } from '../../bridge/timed-load';
import type { SiteFile } from '../../core/fixes/site/file';
import { Link } from '../../core/link';
import { type Network, networkOf } from '../../core/report/network';
import type { PageTimes } from '../../core/report/page-times';
import { timingOf } from '../../core/report/timing';
import type { TrialTiming } from '../../core/report/trial';
import type { PageTrial } from './page-trial';
import { replay } from './replays';
import type { Run, VisitTrial } from './visit-trial';

export interface TimingOrder {
  /** A link's name, as `networkName` spells it. */
  network: string;
  /** Without it, a page is timed up to `USUAL_RUNS` times, and not again once `USUAL_MS` have gone by. */
  runs?: number | undefined;
}

const USUAL_RUNS = 3;
const USUAL_MS = 20_000;

/** Yields the figures so far after each pair of loads. */
export async function* timePage(
  page: PageTrial,
  changed: ReadonlyMap<string, SiteFile>,
  { network, runs }: TimingOrder,
  { runId, signal }: Run,
): AsyncGenerator<TrialTiming> {
  const visit = page.visits[0] as VisitTrial;
  const waitMs = Math.max(0, visit.unchanged[0]?.lastRequestMs ?? 0);
  const order = { ...visit.order, runId, waitMs, screenshots: false };

  async function timeWith(files: ReadonlyMap<string, SiteFile>): Promise<PageTimes> {
    // This may compress, which has to be over before the load.
    const answers = await page.responses.answers(files);
    const link = new Link(networkOf(network) as Network);
    const { times } = await timed(() => replay({ order, answers, expected: [], link }), signal);
    if (!times) throw new Error('The page did not tell its times.');
    // It turns on the order in which a few files share the link, which the simulation does not get right.
    return { ...times, fcpMs: null };
  }

  const [before, after]: [PageTimes[], PageTimes[]] = [[], []];
  const began = Date.now();
  do {
    before.push(await timeWith(new Map()));
    after.push(await timeWith(changed));
    yield { ...timingOf(after), network, before: timingOf(before) };
  } while (runs ? after.length < runs : after.length < USUAL_RUNS && Date.now() - began < USUAL_MS);
}
