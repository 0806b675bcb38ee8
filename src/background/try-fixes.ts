// What "Try the fixes" does. It runs here so that it goes on when the popup closes.
import { hasReceivedResponses } from '../bridge/inspection';
import { send } from '../bridge/send';
import type { Report } from '../core/report/report';
import { untilHandedOver } from './inspection/inspections';
import { gatherFromOpenPage } from './recording/gathering';
import type { RecordedTab } from './weight/recorded-tab';

/** The notices of a recording that the user, or Chrome, ended early. */
const ENDED_EARLY = ['stopped', 'cancelled', 'closed', 'crashed', 'detached'];

/** The tab's report if its responses are in memory, and otherwise that of a new recording. */
async function reportToTry(tab: RecordedTab, record: () => Promise<Report>): Promise<Report> {
  const { title = '' } = await chrome.tabs.get(tab.id);
  await untilHandedOver(tab);
  const current = tab.recording ? null : tab.report();
  // Another look takes in the images and characters that the page has shown since.
  if (current && (await hasReceivedResponses(current))) return (await gatherFromOpenPage(tab, title)) ?? current;
  const report = await record();
  const ending = report.notices.find(({ code }) => ENDED_EARLY.includes(code));
  if (ending) throw new Error(`${ending.message} The fixes were not tried.`);
  await untilHandedOver(tab);
  return report;
}

/** Answers with the id of the report, which is also that of its trial, once the trial has begun. */
export async function tryFixes(tab: RecordedTab, record: () => Promise<Report>): Promise<string> {
  const report = await reportToTry(tab, record);
  await send('trial.start', {
    id: report.id,
    pages: [{ report }],
    network: String(report.conditions?.network ?? 'slow-4g'),
  });
  return report.id;
}
