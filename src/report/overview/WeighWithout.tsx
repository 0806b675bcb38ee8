import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { loadReport } from '../../bridge/history';
import { isHeld } from '../../bridge/inspection';
import { prepareOverrides } from '../../bridge/overrides';
import { routes } from '../../bridge/report-routes';
import { weighAgain } from '../../bridge/tab-report';
import { plainText } from '../../core/formats/plain-text';
import { logged } from '../../core/log';
import { isBlockedBy } from '../../core/options/block';
import { isReplaceable } from '../../core/overrides/matching';
import { MAX_OVERRIDE_BYTES } from '../../core/overrides/override';
import { canBlock, ownerPatterns, requestPattern } from '../../core/report/block-patterns';
import type { Report, RequestRow } from '../../core/report/report';
import { laterSteps } from '../../core/report/steps';
import { useAttempt } from '../../ui/use-attempt';
import { chooseFile } from '../FileInput';
import { keepForComparing } from '../open-report';
import { type ShownReport, useShownReport, weighShownAgain } from '../responses/shown-report';

const NOT_ASKED_FOR =
  'The page did not ask for this again, so nothing was blocked. It may load only after a click or a scroll.';

/** A tab's report goes on growing, and the stored one is as the recording ended. It serves if that was a plain load. */
async function plainRecordingOf({ report, tabId }: ShownReport): Promise<{ report: Report; tabId: number } | null> {
  const stored =
    tabId !== undefined &&
    report.mode === 'exact' &&
    (await loadReport(report.id).catch(logged('Reading the stored report')));
  const plain =
    stored &&
    !stored.partial &&
    !stored.conditions?.override &&
    laterSteps(stored).length === 0 &&
    !stored.conditions?.keepRecording;
  return plain ? { report: stored, tabId } : null;
}

async function compareWithout(shown: ShownReport, patterns: string[]): Promise<void> {
  const before = (await plainRecordingOf(shown)) ?? (await weighShownAgain(shown, {}));
  const beforeId = await keepForComparing(before.report);
  const earlier = [before.report.conditions?.block ?? []].flat().map(String);
  const { report: after } = await weighAgain(before.report, before.tabId, { block: [...earlier, ...patterns] });
  const afterId = await keepForComparing(after);
  const wasBlocked = ({ blocked, url }: RequestRow): boolean =>
    Boolean(blocked) && patterns.some((pattern) => isBlockedBy(pattern, url));
  if (!after.requests.some(wasBlocked)) throw new Error(NOT_ASKED_FOR);
  location.assign(routes.compare(beforeId, afterId));
}

async function compareWithFile(shown: ShownReport, row: RequestRow, file: File): Promise<void> {
  if (file.size > MAX_OVERRIDE_BYTES) throw new Error(`${file.name} is over the limit of 25 MB for an override.`);
  // The server's compression is learnt from the bodies of a first visit.
  const kept = await plainRecordingOf(shown);
  const serves = kept?.report.visit === 'cold' && (await isHeld(kept.report.id));
  const before = serves ? kept : await weighShownAgain(shown, { inspect: true, warm: false });
  const beforeId = await keepForComparing(before.report);
  const url = URL.createObjectURL(file);
  try {
    const source = { pattern: requestPattern(shown.report, row), name: file.name, files: { '': url } };
    const overrides = await prepareOverrides(before.report, [source]);
    const { report: after } = await weighAgain(before.report, before.tabId, { overrides, inspect: true });
    location.assign(routes.compare(beforeId, await keepForComparing(after)));
  } finally {
    URL.revokeObjectURL(url);
  }
}

/** Loads the page with a request or its owner blocked, or with a local file in its place, and opens the comparison. */
export function WeighWithout({ row }: { row: RequestRow }): JSX.Element | null {
  const shown = useShownReport();
  const { report } = shown;
  const [attempt, outcome] = useAttempt();
  const [busy, setBusy] = useState(false);
  const offered = useMemo(() => canBlock(report, row), [report, row]);
  const replaceable = /^https?:/.test(report.url) && isReplaceable(row);
  if (!offered && !replaceable) return null;
  async function run(compare: () => Promise<void>): Promise<void> {
    setBusy(true);
    await attempt(compare);
    setBusy(false);
  }
  const button = (what: string, patterns: () => string[]): JSX.Element => (
    <button
      type="button"
      class="button small"
      disabled={busy}
      title="Loads the page again with it blocked, and compares"
      onClick={() => run(() => compareWithout(shown, patterns()))}
    >
      Weigh without {what}
    </button>
  );
  return (
    <>
      <div class="row">
        {offered && button('this', () => [requestPattern(report, row)])}
        {offered && row.thirdParty && button(plainText(row.owner, 30), () => ownerPatterns(report, row))}
        {replaceable && (
          <button
            type="button"
            class="button small"
            disabled={busy}
            title="Loads the page again with a file of yours in its place, and compares"
            onClick={() => chooseFile((file) => run(() => compareWithFile(shown, row, file)))}
          >
            Try another file
          </button>
        )}
        {busy && <progress aria-label="Weighing the page again" />}
      </div>
      {outcome}
    </>
  );
}
