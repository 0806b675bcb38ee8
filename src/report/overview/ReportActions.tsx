import type { JSX } from 'preact';
import { saveReports } from '../../bridge/history';
import { routes } from '../../bridge/report-routes';
import { type HistoryEntry, holds, previousOf, snapshotOf } from '../../core/weight/history-entry';
import type { Report } from '../../core/weight/report';
import type { Attempt } from '../../ui/use-attempt';
import { PinButton } from '../history/PinButton';

interface Props {
  report: Report;
  history: HistoryEntry[];
  attempt: Attempt;
}

/** What can be done with a report in the history, or the way to put it there. */
export function ReportActions({ report, history, attempt }: Props): JSX.Element {
  const entry = history.find((each) => holds(each, report));
  if (!entry) {
    return (
      <button type="button" class="button" onClick={() => attempt(() => saveReports([snapshotOf(report)]))}>
        Save report
      </button>
    );
  }
  const previous = previousOf(entry, history);
  return (
    <>
      {previous && (
        <a class="button" href={routes.compare(previous.id, entry.id)}>
          Compare with previous
        </a>
      )}
      <PinButton entry={entry} attempt={attempt} look="button" />
    </>
  );
}
