import './findings.css';
import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import browser from 'webextension-polyfill';
import { saveReports } from '../../bridge/history';
import { visitOptionsKey, writeState } from '../../bridge/popup-state';
import { reportPageUrl, routes } from '../../bridge/report-routes';
import { holds, snapshotOf } from '../../core/comparison/history-entry';
import { findingsOf } from '../../core/findings/findings';
import { describeBasis, formatSaving } from '../../core/findings/words';
import type { GivenOptions } from '../../core/options/registry';
import type { Report } from '../../core/report/report';
import { useHistory } from '../../ui/report/use-stored';
import { useAttempt } from '../../ui/use-attempt';
import { openReportPage } from '../ReportButton';
import type { Tab } from '../tab';

interface Props {
  tab: Tab;
  report: Report;
}

const TOP_FINDINGS = 3;

export function TopFindings({ tab, report }: Props): JSX.Element | null {
  const findings = useMemo(() => findingsOf(report).ranked.slice(0, TOP_FINDINGS), [report]);
  if (findings.length === 0) return null;
  const open = (id: string): Promise<void> => openReportPage(routes.tab(tab.id, id), routes.tab(tab.id));
  return (
    <section class="findings" aria-labelledby="top-findings">
      <h2 id="top-findings">Top findings</h2>
      <ol>
        {findings.map((finding) => (
          <li key={finding.id}>
            <button type="button" title={finding.fix} onClick={() => open(finding.id)}>
              <span class="ellipsis">{finding.title}</span>
              <span class="muted ellipsis">{finding.repeatVisits ? 'on repeat visits' : describeBasis(finding)}</span>
              <span>{formatSaving(finding)}</span>
            </button>
          </li>
        ))}
      </ol>
    </section>
  );
}

/** `recording` is set while an exact recording is under way. */
export function ReportActions({
  tab,
  report,
  chosen,
  recording,
}: Props & { chosen: GivenOptions; recording: boolean }): JSX.Element {
  const saved = useHistory().value?.some((entry) => holds(entry, report));
  const [attempt, outcome] = useAttempt();
  const compareVisits = async (): Promise<void> => {
    const options = (await import('../weight/OptionsPanel')).optionsToRecord(chosen);
    await writeState(visitOptionsKey(tab.id), { ...options, keepRecording: false, inspect: false });
    // In the background, because a page that is hidden while it loads skips its lazy content.
    await browser.tabs.create({ url: reportPageUrl(routes.visits(tab.id)), active: false });
  };
  return (
    <>
      <div class="row">
        <button
          type="button"
          class="button small"
          title="Reloads this tab twice, with an empty cache and then with a full one"
          disabled={recording}
          onClick={() => attempt(compareVisits)}
        >
          First against repeat visit
        </button>
        {!tab.incognito && (
          <button
            type="button"
            class="button small"
            disabled={recording || saved}
            onClick={() => attempt(() => saveReports([snapshotOf(report)]))}
          >
            {saved ? 'Saved' : 'Save report'}
          </button>
        )}
      </div>
      {outcome}
    </>
  );
}
