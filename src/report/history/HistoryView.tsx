import './history.css';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { deleteReports } from '../../bridge/history';
import { routes } from '../../bridge/report-routes';
import { HISTORY_CAP } from '../../core/comparison/history-entry';
import { formatCount } from '../../core/units';
import { EmptyState } from '../../ui/EmptyState';
import { useHistory } from '../../ui/report/use-stored';
import { useAttempt } from '../../ui/use-attempt';
import { FileButton } from '../FileInput';
import { REPORT_FILES } from '../import/use-import';
import { PageHeading, Pending } from '../Page';
import { DeleteButton } from './DeleteButton';
import { UrlHistory } from './UrlHistory';

const CAP = `Keeps every pinned report, and the last ${HISTORY_CAP.reports} others up to ${formatCount(HISTORY_CAP.rows, 'request')}.`;

export function HistoryView({ onImport }: { onImport(files: File[]): void }): JSX.Element {
  const { value: history, error } = useHistory();
  const [attempt, outcome] = useAttempt();
  const [ids, setIds] = useState<string[]>([]);
  if (!history) return <Pending error={error} />;
  if (history.length === 0) {
    return (
      <>
        <PageHeading title="History" subtitle={CAP} />
        <EmptyState
          title="No reports yet"
          text="Exact recordings and the reports that you save appear here. You can also drop a HAR file on this page."
        >
          <FileButton label="Choose a HAR file" accept={REPORT_FILES} multiple primary onFiles={onImport} />
        </EmptyState>
      </>
    );
  }

  const chosen = history.filter(({ id }) => ids.includes(id));
  const doomed = chosen.length > 0 ? chosen : history;
  const [later, earlier] = chosen.length === 2 ? chosen : [];
  const toggle = (id: string): void => setIds(ids.includes(id) ? ids.filter((each) => each !== id) : [...ids, id]);
  return (
    <div class="history stack">
      <PageHeading title="History" subtitle={`${formatCount(history.length, 'report')}. ${CAP}`}>
        <DeleteButton
          label={chosen.length > 0 ? 'Delete selected' : 'Delete all'}
          entries={doomed}
          onConfirm={() => attempt(() => deleteReports(doomed.map(({ id }) => id)))}
        />
        {later && earlier ? (
          <a class="button primary" href={routes.compare(earlier.id, later.id)}>
            Compare
          </a>
        ) : (
          <button type="button" class="button" disabled>
            Select two to compare
          </button>
        )}
      </PageHeading>
      {outcome}
      {[...Map.groupBy(history, ({ url }) => url)].map(([url, entries]) => (
        <UrlHistory key={url} url={url} entries={entries} chosen={ids} onToggle={toggle} attempt={attempt} />
      ))}
    </div>
  );
}
