import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { loadReport } from '../../bridge/history';
import { routes } from '../../bridge/report-routes';
import { weighAgain } from '../../bridge/tab-report';
import { plainText } from '../../core/formats/plain-text';
import { isBlockedBy } from '../../core/options/block';
import { canBlock, ownerPatterns, requestPattern } from '../../core/report/block-patterns';
import type { Report, RequestRow } from '../../core/report/report';
import { laterSteps } from '../../core/report/steps';
import { useAttempt } from '../../ui/use-attempt';
import { keepForComparing } from '../open-report';
import { type ShownReport, useShownReport, weighShownAgain } from '../responses/shown-report';

const NOT_ASKED_FOR =
  'The page did not ask for this again, so nothing was blocked. It may load only after a click or a scroll.';

/** A tab's report goes on growing, and the stored one is as the recording ended. It serves if that was a plain load. */
async function baselineOf(shown: ShownReport): Promise<{ report: Report; tabId: number }> {
  const { report, tabId } = shown;
  const stored = tabId !== undefined && report.mode === 'exact' && (await loadReport(report.id).catch(() => undefined));
  const plain = stored && !stored.partial && laterSteps(stored).length === 0 && !stored.conditions?.keepRecording;
  return plain ? { report: stored, tabId } : weighShownAgain(shown, {});
}

async function compareWithout(shown: ShownReport, patterns: string[]): Promise<void> {
  const before = await baselineOf(shown);
  const beforeId = await keepForComparing(before.report);
  const earlier = [before.report.conditions?.block ?? []].flat().map(String);
  const { report: after } = await weighAgain(before.report, before.tabId, { block: [...earlier, ...patterns] });
  const afterId = await keepForComparing(after);
  const wasBlocked = ({ blocked, url }: RequestRow): boolean =>
    Boolean(blocked) && patterns.some((pattern) => isBlockedBy(pattern, url));
  if (!after.requests.some(wasBlocked)) throw new Error(NOT_ASKED_FOR);
  location.assign(routes.compare(beforeId, afterId));
}

/** Loads the page with a request or its owner blocked, and opens the comparison. */
export function WeighWithout({ row }: { row: RequestRow }): JSX.Element | null {
  const shown = useShownReport();
  const { report } = shown;
  const [attempt, outcome] = useAttempt();
  const [busy, setBusy] = useState(false);
  const offered = useMemo(() => canBlock(report, row), [report, row]);
  if (!offered) return null;
  const button = (what: string, patterns: () => string[]): JSX.Element => (
    <button
      type="button"
      class="button small"
      disabled={busy}
      title="Loads the page again with it blocked, and compares"
      onClick={async () => {
        setBusy(true);
        await attempt(() => compareWithout(shown, patterns()));
        setBusy(false);
      }}
    >
      Weigh without {what}
    </button>
  );
  return (
    <>
      <div class="row">
        {button('this', () => [requestPattern(report, row)])}
        {row.thirdParty && button(plainText(row.owner, 30), () => ownerPatterns(report, row))}
        {busy && <progress aria-label="Weighing the page again" />}
      </div>
      {outcome}
    </>
  );
}
