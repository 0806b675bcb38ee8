import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import browser from 'webextension-polyfill';
import { tabReport } from '../../bridge/tab-report';
import type { Report } from '../../core/weight/report';
import { useLoaded } from '../../ui/report/use-loaded';
import { openReport, unsavedReports } from '../open-report';
import { Pending } from '../Page';
import { ReportView } from './ReportView';

export function SavedReport({ id }: { id: string }): JSX.Element {
  const { value, error } = useLoaded(() => openReport(id), [id]);
  return value ? <ReportView report={value} incognito={unsavedReports.has(id)} /> : <Pending error={error} />;
}

async function readTab(tabId: number): Promise<{ report: Report; incognito: boolean }> {
  const tab = await browser.tabs.get(tabId).catch(() => undefined);
  if (!tab) throw new Error('The tab was closed. Exact recordings and saved reports are in the history.');
  const report = await tabReport(tabId);
  if (!report) throw new Error('Nothing has been recorded in this tab. Reload it, and open the report again.');
  return { report, incognito: tab.incognito };
}

/** A snapshot, so that rows hold still while they are read. */
export function TabReport({ tabId, finding }: { tabId: number; finding: string }): JSX.Element {
  const first = useLoaded(() => readTab(tabId), [tabId]);
  const [refreshed, setRefreshed] = useState(first.value);
  const shown = refreshed ?? first.value;
  if (!shown) return <Pending error={first.error} />;
  const refresh = async (): Promise<void> => setRefreshed(await readTab(tabId));
  return <ReportView key={shown.report.id} {...shown} tabId={tabId} finding={finding} refresh={refresh} />;
}
