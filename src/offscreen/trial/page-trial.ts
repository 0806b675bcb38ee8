// The trial of one recorded page: which fixes concern it, whether they change it, and its figures.
import { codeOf, messageOf } from '../../core/errors';
import type { MadeFix } from '../../core/fixes/plan';
import type { SiteFile } from '../../core/fixes/site/file';
import type { ScriptedStep } from '../../core/options/step';
import type { Report } from '../../core/report/report';
import type { Trial, TriedFix } from '../../core/report/trial';
import { askedUrl } from '../../core/report/wrong-page';
import type { Answers, ReplayResponse } from '../../core/trial/answers';
import { MAX_SCREENS } from '../../core/trial/replay';
import { formatCount } from '../../core/units';
import type { PageResponses } from './page-responses';
import type { Replayed } from './replays';
import { stepsToReplay } from './trial-steps';
import { type Compared, type Run, VisitTrial } from './visit-trial';

/** A replay that asks for less than this share of what was recorded is another page, such as an error message. */
const LEAST_REPLAYED = 0.5;
/** With more than this masked, the screenshots prove nothing. */
const MOST_NOISE = 0.5;

const percent = (share: number): string => `${Math.round(share * 100)}%`;

/** What the fixed page asks for only when it is scrolled, of the files that came with the visit before, or their copies. */
function putOff(before: Answers, after: Answers, fixes: readonly TriedFix[]): number {
  const loaded = new Set([...before.asked].flatMap(([{ file }, phase]) => (phase === 'looking' ? [] : (file ?? []))));
  const copies = new Set(fixes.flatMap(({ url, files }) => (loaded.has(url) ? files : [])));
  const counts = ({ file = '' }: ReplayResponse): boolean => loaded.has(file) || copies.has(file);
  return after.wireBytes('all', counts) - after.wireBytes('visit', counts);
}

export class PageTrial {
  /** The load alone, and then the load with its steps. Scrolling for screenshots would change what a step brings. */
  visits: VisitTrial[] = [];
  /** Of the last try, one for each visit. */
  compared: Compared[] = [];
  /** The fixes of the last try that left the page as it was. */
  cleared: readonly MadeFix[] | undefined;
  #untried: string | undefined;
  #byHand: string[] = [];

  constructor(
    readonly report: Report,
    readonly tabId: number,
    readonly responses: PageResponses,
  ) {}

  get isReplayable(): boolean {
    return this.#untried === undefined;
  }

  /** Loads the page as it was. */
  async begin(scripted: readonly ScriptedStep[] | undefined, run: Run): Promise<void> {
    const { report, tabId, responses } = this;
    const { device, width, height, pixelRatio } = report.conditions ?? {};
    const viewport = `${width ?? 1350}x${height ?? 940}@${pixelRatio ?? 1}`;
    const { steps, byHand } = await stepsToReplay(report, scripted);
    const order = { url: report.movedFrom ? report.url : askedUrl(report), tabId, device, viewport };
    this.#byHand = byHand;
    this.visits = [[], ...(steps.length > 0 ? [steps] : [])].map(
      (each) => new VisitTrial({ ...order, steps: each }, responses),
    );
    try {
      for (const visit of this.visits) await visit.loadUnchanged(run);
    } catch (error) {
      run.signal.throwIfAborted();
      if (codeOf(error) === 'closed') throw error;
      this.#untried = `The page could not be replayed. ${messageOf(error)}`;
      return;
    }
    const asked = this.visits[0]?.unchanged[0]?.answers.asked;
    const sizeOf = (all: { bytes: Uint8Array }[]): number => all.reduce((sum, { bytes }) => sum + bytes.length, 1);
    const { ofLoad } = responses;
    const share = sizeOf(ofLoad.filter((response) => asked?.has(response))) / sizeOf(ofLoad);
    if (share < LEAST_REPLAYED)
      this.#untried = `The replayed page asked for only ${percent(share)} of what was recorded, so it is not the same page.`;
  }

  /** The site's files that the unchanged page was seen to use. */
  #used(): Set<string> {
    const asked = this.visits.flatMap(({ unchanged }) => [...(unchanged[0]?.answers.asked.keys() ?? [])]);
    return new Set(this.isReplayable ? asked.flatMap(({ file }) => file ?? []) : this.responses.files);
  }

  /** Whether the page uses this file. */
  uses(): (url: string) => boolean {
    const used = new Set([...this.#used(), ...this.responses.files]);
    return (url) => used.has(url);
  }

  /** Those that change anything that the page loads. */
  concerning(fixes: readonly MadeFix[]): MadeFix[] {
    const used = this.#used();
    return fixes.filter(({ files, edits }) => [...files, ...edits].some(({ url }) => used.has(url)));
  }

  /** Answers with how the page changed, or `null`. */
  async changeWith(changed: ReadonlyMap<string, SiteFile>, run: Run): Promise<string | null> {
    this.compared = [];
    for (const visit of this.visits) {
      const same: Compared = { fixed: visit.unchanged[0] ?? null, change: null, likeness: 1, noise: 0 };
      const compared = changed.size > 0 ? await visit.tryWith(changed, run) : same;
      if (compared.change) return compared.change;
      this.compared.push(compared);
    }
    return null;
  }

  /** The visit with the steps, as it was and with the fixes. */
  #sides(): [Replayed, Replayed] | null {
    const [before, after] = [this.visits.at(-1)?.unchanged[0], this.compared.at(-1)?.fixed];
    return this.isReplayable && before && after ? [before, after] : null;
  }

  /** What the page downloads for a fix's file, scrolled to its end. `null` if the replay never asked for it. */
  bytesFor({ url, files }: MadeFix): Pick<TriedFix, 'beforeBytes' | 'afterBytes'> | null {
    const own = new Set([url, ...files.map((file) => file.url)]);
    const sizes = this.visits.map((visit, i) =>
      [visit.unchanged[0], this.compared[i]?.fixed].map(
        (side) => side?.answers.wireBytes('all', ({ file = '' }) => own.has(file)) ?? 0,
      ),
    );
    const [beforeBytes = 0, afterBytes = 0] = sizes.findLast(([before]) => before) ?? [];
    return this.isReplayable && beforeBytes > 0 ? { beforeBytes, afterBytes } : null;
  }

  figures(fixes: TriedFix[]): Trial {
    const sides = this.#sides();
    const noise = Math.max(0, ...this.compared.map((each) => each.noise));
    const restless =
      noise > MOST_NOISE
        ? `${percent(noise)} of the page differs from one load to the next, so its looks cannot be compared.`
        : undefined;
    const untried = this.#untried ?? restless;
    const unchanged = this.visits.flatMap((visit) => visit.unchanged[0] ?? []);
    const unansweredRequests = new Set(unchanged.flatMap(({ answers }) => [...answers.unanswered])).size;
    const common = { unansweredRequests, timing: null, fixes };
    if (!sides || untried)
      return {
        untried,
        transferBytes: null,
        savedBytes: null,
        deferredBytes: null,
        likeness: null,
        gaps: [],
        ...common,
      };
    const [{ answers: before, faults }, { answers: after }] = sides;
    const less = before.wireBytes('visit') - after.wireBytes('visit');
    const deferredBytes = Math.min(Math.max(0, less), putOff(before, after, fixes));
    const gaps = [
      this.#byHand.length > 0 &&
        `${formatCount(this.#byHand.length, 'step')} made by hand could not be replayed: ${this.#byHand.join(', ')}.`,
      ...faults
        .filter(({ kind }) => kind === 'step')
        .map(({ text }) => `The step ${text} in the replay, with and without the fixes.`),
      unchanged.some(({ cutShort }) => cutShort) && `Only the first ${MAX_SCREENS} screens were compared.`,
      noise >= 0.005 &&
        `${percent(noise)} of the page differs from one load to the next, and was left out of the comparison.`,
    ];
    return {
      transferBytes: this.report.totals.transferBytes - less,
      savedBytes: less - deferredBytes,
      deferredBytes,
      likeness: Number(Math.min(...this.compared.map(({ likeness }) => likeness)).toFixed(4)),
      gaps: gaps.filter((gap) => gap !== false),
      ...common,
    };
  }
}
