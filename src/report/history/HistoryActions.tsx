import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { saveReports, setPinned } from '../../bridge/history';
import { routes } from '../../bridge/report-routes';
import {
  type HistoryEntry,
  holds,
  previousOf,
  snapshotOf,
  withPreviousRecording,
} from '../../core/comparison/history-entry';
import type { Report } from '../../core/report/report';
import type { Attempt } from '../../ui/use-attempt';

interface PinProps {
  entry: HistoryEntry;
  attempt: Attempt;
  look: string;
}

export function PinButton({ entry: { id, pinned }, attempt, look }: PinProps): JSX.Element {
  return (
    <button
      type="button"
      class={look}
      title="A pinned report is never dropped to make room"
      onClick={() => attempt(() => setPinned(id, !pinned))}
    >
      {pinned ? 'Unpin' : 'Pin'}
    </button>
  );
}

interface Props {
  report: Report;
  history: HistoryEntry[];
  attempt: Attempt;
}

/** What can be done with a report in the history, or the way to put it there. */
export function HistoryActions({ report, history, attempt }: Props): JSX.Element {
  const entry = history.find((each) => holds(each, report));
  // A tab's report grows with every later request, and then the history no longer holds it as it stands.
  const grown = useMemo(() => (entry ? undefined : withPreviousRecording(report, history)), [report, history]);
  const previous = entry ? previousOf(entry, history) : grown?.previous;
  const current = entry ?? (grown?.saved ? grown.current : undefined);
  const save = (): Promise<unknown> => saveReports([snapshotOf(report)]);
  const saveAndCompare = async (previousId: string): Promise<void> => {
    await save();
    location.hash = routes.compare(previousId, snapshotOf(report).id);
  };
  return (
    <>
      {previous && current && (
        <a class="button" href={routes.compare(previous.id, current.id)}>
          Compare with previous
        </a>
      )}
      {previous && !current && (
        <button
          type="button"
          class="button"
          title="Saves this report first"
          onClick={() => attempt(() => saveAndCompare(previous.id))}
        >
          Compare with previous
        </button>
      )}
      {entry ? (
        <PinButton entry={entry} attempt={attempt} look="button" />
      ) : (
        <button type="button" class="button" onClick={() => attempt(save)}>
          Save report
        </button>
      )}
    </>
  );
}
