import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { routes } from '../../bridge/report-routes';
import { earlierSaveOf, entryDifference, type HistoryEntry, previousOf } from '../../core/comparison/history-entry';
import { plainText } from '../../core/formats/plain-text';
import { describeConditions } from '../../core/options/conditions';
import { describeMethod, formatDate, formatRequests, totalText } from '../../core/report/words';
import { formatBytes } from '../../core/units';
import { ChangeFigure } from '../../ui/report/ChangeFigure';
import type { Attempt } from '../../ui/use-attempt';
import { shownUrl } from '../requests/shown-text';
import { PinButton } from './HistoryActions';
import { Trend } from './Trend';

const LISTED = 6;

interface Props {
  url: string;
  /** The latest first. */
  entries: HistoryEntry[];
  chosen: string[];
  onToggle(id: string): void;
  attempt: Attempt;
}

function EntryRow({
  entry,
  entries,
  chosen,
  onToggle,
  attempt,
}: Omit<Props, 'url'> & { entry: HistoryEntry }): JSX.Element {
  const previous = previousOf(entry, entries);
  const change = previous && entryDifference(previous, entry);
  const savedLater = earlierSaveOf(entry, entries) !== undefined;
  const date = formatDate(savedLater && !entry.imported ? entry.savedAt : entry.startedAt);
  const facts = [
    describeMethod(entry),
    ...describeConditions(entry),
    savedLater && 'saved again later',
    formatRequests(entry.totals),
    typeof entry.trial?.transferBytes === 'number' && `${formatBytes(entry.trial.transferBytes)} with the fixes`,
    entry.imported?.file,
  ];
  return (
    <li>
      <input
        type="checkbox"
        aria-label={`Select the report of ${date}`}
        checked={chosen.includes(entry.id)}
        onChange={() => onToggle(entry.id)}
      />
      <a href={routes.report(entry.id)}>{date}</a>
      <span class="ellipsis muted">{plainText(facts.filter(Boolean).join(' · '))}</span>
      <span>
        {change?.loadOnly && <span class="muted">load: </span>}
        {change && <ChangeFigure {...change} />}
      </span>
      <strong>{totalText(entry)}</strong>
      <PinButton entry={entry} attempt={attempt} look={entry.pinned ? 'button small' : 'button small quiet'} />
    </li>
  );
}

export function UrlHistory({ url, ...props }: Props): JSX.Element {
  const { entries } = props;
  const [all, setAll] = useState(false);
  const title = entries[0]?.title;
  return (
    <section class="url-history">
      <header>
        <div>
          <h2 class="ellipsis">{title ? plainText(title) : shownUrl(url)}</h2>
          {title && title !== url && <p class="ellipsis muted">{shownUrl(url)}</p>}
        </div>
        <Trend entries={entries} />
      </header>
      <ul>
        {entries.slice(0, all ? undefined : LISTED).map((entry) => (
          <EntryRow key={entry.id} entry={entry} {...props} />
        ))}
      </ul>
      {entries.length > LISTED && (
        <button type="button" class="button small quiet" onClick={() => setAll(!all)}>
          {all ? 'Show fewer' : `Show all ${entries.length}`}
        </button>
      )}
    </section>
  );
}
