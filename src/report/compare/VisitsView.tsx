import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import browser from 'webextension-polyfill';
import { loadReport } from '../../bridge/history';
import { routes } from '../../bridge/report-routes';
import { send } from '../../bridge/send';
import { EmptyState } from '../../ui/EmptyState';
import { useLoaded } from '../../ui/report/use-loaded';
import { unsavedReports } from '../open-report';
import { Pending } from '../Page';

async function record(tabId: number, visit: 'cold' | 'warm'): Promise<string> {
  const report = await send('weight.exact', { tabId, visit });
  const interruption = report.notices.find(({ code }) => code === 'cancelled' || code === 'stopped');
  if (interruption) throw new Error('The recording was stopped, so there is nothing to compare.');
  if (!(await loadReport(report.id).catch(() => undefined))) unsavedReports.set(report.id, report);
  return report.id;
}

async function comeForward(): Promise<void> {
  const own = await browser.tabs.getCurrent();
  await browser.tabs.update(own?.id, { active: true });
  if (own?.windowId !== undefined) await browser.windows.update(own.windowId, { focused: true });
}

/** Runs in this page and not in the popup, which closes as soon as the user looks elsewhere. */
export function VisitsView({ tabId }: { tabId: number }): JSX.Element {
  const [step, setStep] = useState('first');
  const { error } = useLoaded(async () => {
    try {
      const first = await record(tabId, 'cold');
      setStep('repeat');
      location.replace(routes.compare(first, await record(tabId, 'warm')));
    } finally {
      await comeForward();
    }
  }, [tabId]);
  if (error) return <Pending error={error} />;
  return (
    <EmptyState title={`Recording the ${step} visit`} text="Keep the page’s tab in front. The comparison opens here.">
      <progress aria-label="Recording" />
    </EmptyState>
  );
}
