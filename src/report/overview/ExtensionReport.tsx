/** A report as the extension shows it: read from the history or from a tab, with all that an exported file lacks. */
import type { JSX } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import browser from 'webextension-polyfill';
import { hasReceivedResponses, watchInspection } from '../../bridge/inspection';
import { routes } from '../../bridge/report-routes';
import { send } from '../../bridge/send';
import { tabReport } from '../../bridge/tab-report';
import { checkFirstVisit } from '../../core/budgets/site-budgets';
import { holds } from '../../core/comparison/history-entry';
import { gatheredIn } from '../../core/gatherers/registry';
import type { GivenOptions } from '../../core/options/registry';
import { atRest } from '../../core/report/inspection-state';
import type { Report, RequestRow } from '../../core/report/report';
import { lazy } from '../../ui/lazy';
import { Notice } from '../../ui/Notice';
import { useLoaded } from '../../ui/report/use-loaded';
import { useBudgets, useHistory } from '../../ui/report/use-stored';
import { TryFixes } from '../../ui/trial/TryFixes';
import { useAttempt } from '../../ui/use-attempt';
import { ExportMenu, reportExports } from '../ExportMenu';
import { Extension, type ExtensionParts } from '../extension-parts';
import { HistoryActions } from '../history/HistoryActions';
import { Trend } from '../history/Trend';
import { openWithFindings, type ReportWithFindings, unsavedReports, withFindings } from '../open-report';
import { Pending } from '../Page';
import { ImageFix } from '../responses/Images';
import { Headers, InspectButton, MapChoices } from '../responses/inspecting';
import { ResponseSearch } from '../responses/ResponseSearch';
import { type ShownReport, ShownReportContext, useShownReport, weighShownAgain } from '../responses/shown-report';
import { type Place, ReportView } from './ReportView';
import { WeighWithout } from './WeighWithout';

/** A whole report is costly to read, so an inspection's results are taken in at this pace. */
const FOLLOW_MS = 250;

const RequestTasks = lazy(async () => (await import('../../ui/streams/RequestTasks')).RequestTasks);

function StreamTasks({ row }: { row: RequestRow }): JSX.Element | null {
  const { tabId } = useShownReport();
  // A report keeps only the start of a data: URL.
  return row.url.startsWith('data:') ? null : <RequestTasks request={row} tabId={tabId} />;
}

const Preview = lazy(async () => (await import('../responses/Preview')).Preview);
const PARTS: ExtensionParts = {
  Preview,
  WeighWithout,
  Headers,
  ImageFix,
  MapChoices,
  StreamTasks,
  InspectButton,
  ResponseSearch,
};

const canWeighAgain = ({ url }: Report): boolean => /^https?:/i.test(url);

interface Props extends ShownReport, ReportWithFindings {
  place: Place;
  /** Shows what the tab holds now, whichever page that is. */
  refresh?(): Promise<void>;
}

function ExtensionReport({ findings, place, refresh, ...shown }: Props): JSX.Element {
  const { report, tabId, incognito } = shown;
  const [attempt, outcome] = useAttempt();
  const budgets = useBudgets();
  const history = useHistory().value ?? [];
  const budget = useMemo(() => checkFirstVisit(report, budgets.value ?? []), [report, budgets]);
  const check = (options: GivenOptions): Promise<void> =>
    attempt(async () => {
      // What this report has checked stays checked in the next.
      const again = await weighShownAgain(shown, { ...gatheredIn(report), ...options });
      if (again.tabId === tabId) await refresh?.();
      else location.assign(routes.tab(again.tabId));
    });
  /** The page is weighed from here, and not by `weight.tryFixes`, since its tab has to come to the front for that. */
  async function tryFixes(): Promise<void> {
    const isReady = tabId !== undefined && (await hasReceivedResponses(report));
    // It throws if the tab has gone on to another page.
    if (isReady) await shown.reload();
    const weighedId = isReady ? tabId : (await weighShownAgain(shown, { ...gatheredIn(report), inspect: true })).tabId;
    const id = await send('weight.tryFixes', { tabId: weighedId });
    location.assign(routes.trial(id, weighedId));
  }
  const fixes = canWeighAgain(report) ? (
    <TryFixes report={report} onStart={tryFixes} onOpen={() => location.assign(routes.trial(report.id, tabId))} />
  ) : undefined;
  const actions = (
    <>
      {refresh && (
        <button type="button" class="button quiet" onClick={() => attempt(refresh)}>
          Refresh
        </button>
      )}
      {!incognito && <HistoryActions report={report} history={history} attempt={attempt} />}
      <ExportMenu exports={reportExports(atRest(report), budget, budgets.value ?? [])} attempt={attempt} />
    </>
  );
  const trend = (
    <Trend
      entries={history.filter(({ url }) => url === report.url)}
      current={history.find((entry) => holds(entry, report))?.id}
    />
  );
  return (
    <ShownReportContext.Provider value={shown}>
      <Extension.Provider value={PARTS}>
        <ReportView
          {...{ report, findings, budget, place, actions, trend, fixes }}
          secret={incognito}
          onCheck={canWeighAgain(report) ? check : undefined}
          canInspect={tabId !== undefined}
        >
          {outcome}
          {budgets.error && <Notice tone="bad">{budgets.error}</Notice>}
        </ReportView>
      </Extension.Provider>
    </ShownReportContext.Provider>
  );
}

export function SavedReport({ id, place }: { id: string; place: Place }): JSX.Element {
  const first = useLoaded(() => openWithFindings(id), [id]);
  const [reloaded, setReloaded] = useState(first.value);
  const shown = reloaded ?? first.value;
  if (!shown) return <Pending error={first.error} />;
  const reload = async (): Promise<void> => setReloaded(await openWithFindings(id));
  return <ExtensionReport {...shown} {...{ place, reload }} tabId={undefined} incognito={unsavedReports.has(id)} />;
}

async function readTab(tabId: number): Promise<ReportWithFindings & { incognito: boolean }> {
  // The next line says that the tab was closed.
  const tab = await browser.tabs.get(tabId).catch(() => undefined);
  if (!tab) throw new Error('The tab was closed. Exact recordings and saved reports are in the history.');
  const report = await tabReport(tabId);
  if (!report) throw new Error('Nothing has been recorded in this tab. Reload it, and open the report again.');
  return { ...(await withFindings(report)), incognito: tab.incognito };
}

/** A snapshot, so that rows hold still while they are read. Only an inspection's results come in by themselves. */
export function TabReport({ tabId, place }: { tabId: number; place: Place }): JSX.Element {
  const first = useLoaded(() => readTab(tabId), [tabId]);
  const [refreshed, setRefreshed] = useState(first.value);
  const shown = refreshed ?? first.value;
  const refresh = async (): Promise<void> => setRefreshed(await readTab(tabId));
  const reload = async (): Promise<void> => {
    const now = await readTab(tabId);
    if (now.report.id !== shown?.report.id) throw new Error('The tab has left this page. Refresh shows the new one.');
    setRefreshed(now);
  };

  // Each reading ends in a new `shown`, and so in a new watch, which calls back at once if it is behind already.
  useEffect(() => {
    if (!shown) return;
    const { inspection } = shown.report;
    let timer: ReturnType<typeof setTimeout> | undefined;
    const interrupt = (): void => {
      if (inspection?.state === 'running') setRefreshed({ ...shown, report: atRest(shown.report) });
    };
    const stop = watchInspection(tabId, (latest) => {
      if (latest?.state === inspection?.state && latest?.done === inspection?.done) return;
      timer ??= setTimeout(() => reload().catch(interrupt), FOLLOW_MS);
    });
    return () => {
      stop();
      clearTimeout(timer);
    };
  }, [shown]);

  if (!shown) return <Pending error={first.error} />;
  return <ExtensionReport key={shown.report.id} {...shown} {...{ tabId, place, refresh, reload }} />;
}
