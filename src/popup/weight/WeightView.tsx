import './weight.css';
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import browser from 'webextension-polyfill';
import { isPaused } from '../../bridge/settings';
import { ownAddress } from '../../bridge/tab-summary';
import { messageOf } from '../../core/errors';
import type { ReportNotice } from '../../core/report/report';
import { restriction } from '../../core/restricted';
import { EmptyState } from '../../ui/EmptyState';
import { lazy } from '../../ui/lazy';
import { Notice, withoutFlags } from '../../ui/Notice';
import type { ViewProps } from '../tab';
import { Standing, TotalFacts, TypeBar } from './Breakdown';
import { ExactControls } from './ExactControls';
import { Heaviest } from './Heaviest';
import { PauseControls, useSettings } from './PauseControls';
import { Total, TotalRemarks } from './Total';
import { useSiteOptions } from './use-site-options';
import { useTabReport } from './use-tab-report';
import { useTabSummary } from './use-tab-summary';

// These need the whole report, the budgets or the history, none of which the first paint waits for.
const BudgetAndChange = lazy(async () => (await import('../findings/BudgetAndChange')).BudgetAndChange);
const TopFindings = lazy(async () => (await import('../findings/Findings')).TopFindings);
const FixesAction = lazy(async () => (await import('../findings/FixesAction')).FixesAction);
const ReportActions = lazy(async () => (await import('../findings/Findings')).ReportActions);
const Steps = lazy(async () => (await import('./Steps')).Steps);
const InspectionProgress = lazy(async () => (await import('./InspectionProgress')).InspectionProgress);

const FAILURES = ['exact-failed', 'load-failed'];
/** A reload mends what these notices tell of. */
const MISSED_LOADS = ['late', 'restarted'];

/** The answer comes first: the total, its verdict and change, and the top findings. The detail is below them. */
export function WeightView({ tab }: ViewProps): JSX.Element {
  const { value, error } = useTabSummary(tab);
  const settings = useSettings();
  const paused = isPaused(settings, tab.url);
  const recording = value?.recording ?? null;
  // A phone's recording may have left the tab on another host, and the choices and Reload are for the user's own.
  const ownUrl = ownAddress(value?.altered, tab.url);
  const [chosen, choose] = useSiteOptions(ownUrl ?? tab.url, tab.incognito);
  const stored = value?.summary;
  const summary = stored && (!paused || stored.mode === 'exact') ? stored : null;
  // The first frame has only the head, so that the total waits for no layout of what is below it.
  const [painted, setPainted] = useState(false);
  useEffect(() => void requestIdleCallback(() => setPainted(true), { timeout: 50 }), []);
  const { value: report = null, error: reportError } = useTabReport(
    tab.id,
    painted ? summary : null,
    recording !== null,
  );
  const [failure, setFailure] = useState<{ tabId: number; message: string } | null>(null);
  const attempt = (work: Promise<unknown>): void => {
    setFailure(null);
    work.catch((thrown: unknown) => setFailure({ tabId: tab.id, message: messageOf(thrown) }));
  };
  const refusal = restriction(tab.url);
  if (refusal)
    return <EmptyState title="Nothing to weigh here" text={`${refusal} Open a web page to see its weight.`} />;

  const problem = failure?.tabId === tab.id ? failure.message : (error ?? reportError);
  const notices = summary?.notices.filter(({ message }) => message !== summary.wrongPage) ?? [];
  const isUrgent = ({ code }: ReportNotice): boolean =>
    FAILURES.includes(code) ||
    code === 'not-blocked' ||
    (code === 'request-failed' && summary?.mode === 'exact') ||
    Boolean(summary?.partial);
  const absent = paused ? 'paused' : value || error ? 'unrecorded' : 'loading';
  const reload = !recording && (
    <button
      type="button"
      class="button small"
      onClick={() => attempt(ownUrl ? browser.tabs.update(tab.id, { url: ownUrl }) : browser.tabs.reload(tab.id))}
    >
      Reload
    </button>
  );
  const counted = summary && summary.totals.requests > 0 && summary;

  return (
    <div class="weight stack">
      <ExactControls
        tab={tab}
        recording={recording}
        chosen={chosen}
        choose={choose}
        attempt={attempt}
        isMain={recording !== null || (!counted && absent !== 'loading')}
      >
        <Total summary={summary} conditionWords={value?.conditions} absent={absent} />
      </ExactControls>
      {summary && <TotalRemarks summary={summary} />}
      {!summary && absent === 'unrecorded' && <div>{reload}</div>}
      {counted && !recording && (
        <div class="verdict-line">{report && <BudgetAndChange tab={tab} report={report} />}</div>
      )}
      {problem && !notices.some(({ message }) => message === problem) && <Notice tone="bad">{problem}</Notice>}
      {value?.altered && !recording && (
        <Notice>
          <span>This tab still shows {value.altered.shows}.</span>
          {reload}
        </Notice>
      )}
      {summary?.wrongPage && <Notice tone="warn">{summary.wrongPage}</Notice>}
      {notices.filter(isUrgent).map(({ code, message }) => (
        <Notice key={code} tone={FAILURES.includes(code) ? 'bad' : 'warn'}>
          <span {...(code === 'request-failed' && { class: 'two-lines', title: withoutFlags(message) })}>
            {withoutFlags(message)}
          </span>
          {MISSED_LOADS.includes(code) && reload}
        </Notice>
      ))}
      {counted && painted && (
        <>
          <TypeBar types={counted.types} />
          {report && <TopFindings tab={tab} report={report} />}
          {report && !recording && <FixesAction tab={tab} report={report} chosen={chosen} attempt={attempt} />}
          {counted.inspection?.state === 'running' && (
            <InspectionProgress tabId={tab.id} inspection={counted.inspection} attempt={attempt} />
          )}
          <Heaviest key={counted.id} tabId={tab.id} summary={counted} report={report} />
          {recording !== 'settling' && <Steps tabId={tab.id} summary={counted} attempt={attempt} />}
          <Standing summary={counted} />
          <TotalFacts summary={counted} />
        </>
      )}
      {notices.map((notice) => !isUrgent(notice) && <Notice key={notice.code}>{notice.message}</Notice>)}
      {counted && report && <ReportActions tab={tab} report={report} chosen={chosen} recording={recording !== null} />}
      {painted && (value || error) && <PauseControls tab={tab} settings={settings} attempt={attempt} />}
    </div>
  );
}
