import './findings.css';
import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import browser from 'webextension-polyfill';
import { saveReports } from '../../bridge/history';
import { reportPageUrl, routes } from '../../bridge/report-routes';
import { checkBudgets } from '../../core/weight/budget';
import { findingsOf } from '../../core/weight/findings/findings';
import { holds, snapshotOf } from '../../core/weight/history-entry';
import { describeBasis, formatSaving } from '../../core/weight/words';
import { Notice } from '../../ui/Notice';
import { BudgetVerdict } from '../../ui/report/BudgetVerdict';
import { useBudgets, useHistory } from '../../ui/report/use-stored';
import { useAttempt } from '../../ui/use-attempt';
import type { Tab } from '../tab';
import { useTabReport } from './use-tab-report';

export interface FindingsProps {
  tab: Tab;
  /** Changes whenever the tab's report does, up to several times a second while a page loads. */
  revision: string;
  /** An exact recording is under way. */
  recording: boolean;
}

const TOP_FINDINGS = 3;

/** The part of the Weight view that needs the whole report: budget, top findings, and the ways to the report page. */
export function Findings({ tab, revision, recording }: FindingsProps): JSX.Element {
  const { value: report, error } = useTabReport(tab.id, `${revision} ${recording}`);
  const budgets = useBudgets();
  const history = useHistory();
  const [attempt, outcome] = useAttempt();
  const findings = useMemo(() => (report ? findingsOf(report).ranked.slice(0, TOP_FINDINGS) : []), [report]);
  const budget = useMemo(() => report && checkBudgets(report, budgets.value ?? []), [report, budgets]);
  const saved = history.value?.some((entry) => report && holds(entry, report));
  const problem = error ?? budgets.error;

  const open = (route: string, active = true): Promise<void> =>
    attempt(() => browser.tabs.create({ url: reportPageUrl(route), active }));

  return (
    <section class="findings" aria-label="Findings and budget">
      {problem && <Notice tone="bad">{problem}</Notice>}
      {budget && <BudgetVerdict result={budget} />}
      {findings.length > 0 && (
        <div>
          <h2>Top findings</h2>
          <ol>
            {findings.map((finding) => (
              <li key={finding.id}>
                <button type="button" title={finding.fix} onClick={() => open(routes.tab(tab.id, finding.id))}>
                  <span class="ellipsis">{finding.title}</span>
                  <span class="muted">{finding.repeatVisits ? 'on repeat visits' : describeBasis(finding)}</span>
                  <span>{formatSaving(finding)}</span>
                </button>
              </li>
            ))}
          </ol>
        </div>
      )}
      <div class="row">
        <button type="button" class="button small" onClick={() => open(routes.tab(tab.id))}>
          Open full report
        </button>
        <button
          type="button"
          class="button small"
          title="Reloads this tab twice, with an empty cache and then with a full one"
          disabled={recording}
          // In the background, because a page that is hidden while it loads skips its lazy content.
          onClick={() => open(routes.visits(tab.id), false)}
        >
          First against repeat visit
        </button>
        {report && !tab.incognito && (
          <button
            type="button"
            class="button small quiet"
            disabled={recording || saved}
            onClick={() => attempt(() => saveReports([snapshotOf(report)]))}
          >
            {saved ? 'Saved' : 'Save report'}
          </button>
        )}
      </div>
      {outcome}
    </section>
  );
}
