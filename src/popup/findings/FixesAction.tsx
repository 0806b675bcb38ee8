import type { JSX } from 'preact';
import { routes } from '../../bridge/report-routes';
import { send } from '../../bridge/send';
import type { GivenOptions } from '../../core/options/registry';
import type { Report } from '../../core/report/report';
import { TryFixes } from '../../ui/trial/TryFixes';
import { openReportPage } from '../ReportButton';
import type { Tab } from '../tab';

interface Props {
  tab: Tab;
  report: Report;
  chosen: GivenOptions;
  /** The view's own, since this part is not on show while the page is being weighed. */
  attempt(work: Promise<unknown>): void;
}

export function FixesAction({ tab, report, chosen, attempt }: Props): JSX.Element {
  async function request(): Promise<void> {
    const options = (await import('../weight/OptionsPanel')).optionsToRecord(chosen);
    await send('weight.tryFixes', { tabId: tab.id, ...options });
  }
  function start(): Promise<unknown> {
    const starting = request();
    attempt(starting);
    return Promise.allSettled([starting]);
  }
  return <TryFixes report={report} onStart={start} onOpen={() => openReportPage(routes.trial(report.id, tab.id))} />;
}
