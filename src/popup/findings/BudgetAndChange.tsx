import './findings.css';
import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { saveReports } from '../../bridge/history';
import { routes } from '../../bridge/report-routes';
import { budgetStore } from '../../bridge/settings';
import {
  type BudgetResult,
  describeIcon,
  describeLineOnScreen,
  describeScope,
  explainVerdict,
  shortVerdict,
} from '../../core/budgets/budget';
import { budgetFromPage, checkFirstVisit, isReduced, withBudget } from '../../core/budgets/site-budgets';
import { loadDifference, snapshotOf, withPreviousRecording } from '../../core/comparison/history-entry';
import { otherScreenText } from '../../core/comparison/other-screen';
import type { Report } from '../../core/report/report';
import { formatDate } from '../../core/report/words';
import { Notice } from '../../ui/Notice';
import { ChangeFigure } from '../../ui/report/ChangeFigure';
import { useBudgets, useHistory } from '../../ui/report/use-stored';
import { type Attempt, useAttempt } from '../../ui/use-attempt';
import { openReportPage } from '../ReportButton';
import type { Tab } from '../tab';

interface Props {
  tab: Tab;
  report: Report;
}

/** "14:05" today, and "3 Jan" before that. */
function shortDate(ms: number): string {
  const date = new Date(ms);
  const today = date.toDateString() === new Date().toDateString();
  return date.toLocaleString('en-GB', today ? { timeStyle: 'short' } : { day: 'numeric', month: 'short' });
}

function BudgetScope({ result }: { result: BudgetResult }): JSX.Element {
  const scope = `For ${describeScope(result)}.`;
  return (
    <p class="verdict-remark muted">
      <span class="ellipsis" title={scope}>
        {scope}
      </span>{' '}
      <span>{describeIcon(result)}</span>
    </p>
  );
}

function BudgetStatus({ tab, report, attempt }: Props & { attempt: Attempt }): JSX.Element | null {
  const { value: budgets, error } = useBudgets();
  const result = useMemo(() => budgets && checkFirstVisit(report, budgets), [report, budgets]);
  const offered = useMemo(() => budgetFromPage(report), [report]);
  if (error) return <Notice tone="bad">{error}</Notice>;
  if (!budgets) return null;
  // Setting a budget writes the host to disk, which an incognito tab must not cause.
  const showsOffer = !tab.incognito && !isReduced(report) && (!result || (offered && !result.host));
  return (
    <>
      {result && (
        <button
          type="button"
          class={`verdict-chip ${result.verdict}`}
          title={explainVerdict(result, describeLineOnScreen)}
          onClick={() => attempt(() => openReportPage(routes.budgets))}
        >
          {shortVerdict(result)}
        </button>
      )}
      {result && <BudgetScope result={result} />}
      {showsOffer && (
        <button
          type="button"
          class="button small"
          disabled={!offered}
          title={
            offered
              ? `For ${describeScope(offered)}, a tenth above this page’s weight`
              : 'The page’s weight must be known first'
          }
          onClick={() => offered && attempt(() => budgetStore.update((now) => withBudget(now, offered)))}
        >
          Set a budget from this page
        </button>
      )}
    </>
  );
}

function ChangeSinceLast({ tab, report, attempt }: Props & { attempt: Attempt }): JSX.Element | null {
  const history = useHistory().value;
  const pair = useMemo(() => history && withPreviousRecording(report, history), [report, history]);
  const otherScreen = useMemo(() => history && !pair && otherScreenText(report, history), [report, history]);
  if (!pair) return otherScreen ? <p class="verdict-remark muted">{otherScreen}</p> : null;
  const { previous, current, saved } = pair;
  const text = (
    <>
      <ChangeFigure {...loadDifference(previous, current)} />{' '}
      <span class="muted">since {shortDate(previous.startedAt)}</span>
    </>
  );
  if (tab.incognito) return <span class="change-since">{text}</span>;
  const compare = async (): Promise<void> => {
    const snapshot = snapshotOf(report);
    if (!saved) await saveReports([snapshot]);
    await openReportPage(routes.compare(previous.id, saved ? current.id : snapshot.id));
  };
  return (
    <button
      type="button"
      class="change-since"
      title={`${saved ? 'Compare' : 'Save this report and compare it'} with that of ${formatDate(previous.startedAt)}`}
      onClick={() => attempt(compare)}
    >
      {text}
    </button>
  );
}

/** How the load stands against its budget, and against the last recording that was made in the same way. */
export function BudgetAndChange(props: Props): JSX.Element {
  const [attempt, outcome] = useAttempt();
  return (
    <>
      <BudgetStatus {...props} attempt={attempt} />
      <ChangeSinceLast {...props} attempt={attempt} />
      {outcome}
    </>
  );
}
