import './preview.css';
import type { ComponentProps, JSX } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { searchBodies } from '../../bridge/inspection';
import { plainText } from '../../core/formats/plain-text';
import type { BodyMatch, BodySearch } from '../../core/inspect/held';
import { countUnsearched, laterRequests } from '../../core/inspect/responses';
import type { RequestRow } from '../../core/report/report';
import { formatCount, formatWhole } from '../../core/units';
import { Notice } from '../../ui/Notice';
import { useLoaded } from '../../ui/report/use-loaded';
import { useAttempt } from '../../ui/use-attempt';
import type { ExtensionParts } from '../extension-parts';
import { RequestName } from '../requests/RequestGrid';
import { useFirst } from '../use-first';
import { InspectButton, NotInMemory, useHeld } from './inspecting';
import { useShownReport } from './shown-report';

/** A search reads every body, so it waits for a pause in the typing. */
const TYPING_PAUSE_MS = 150;
/** Characters shown before a match, few enough for the match to be in view. */
const LEAD = 24;

const MORE_MATCHES = 200;

type Props = ComponentProps<ExtensionParts['ResponseSearch']>;

interface FileProps extends Pick<Props, 'current' | 'onOpen'> {
  row: RequestRow;
  count: number;
  matches: BodyMatch[];
  /** Searches this file again, for more of its matches. */
  search(first: number): Promise<BodySearch>;
}

function FileMatches({ row, count, matches, search, current, onOpen }: FileProps): JSX.Element {
  const [further, setFurther] = useState<BodyMatch[]>([]);
  const [attempt, outcome] = useAttempt();
  const shown = [...matches, ...further];
  const showMore = async (): Promise<void> => {
    const { files } = await search(shown.length + MORE_MATCHES);
    setFurther([...further, ...(files[0]?.matches.slice(shown.length) ?? [])]);
  };
  return (
    <section>
      <h3>
        <span class="ellipsis">
          <RequestName row={row} />
        </span>
        <span class="muted">
          {count > shown.length && `first ${formatWhole(shown.length)} of `}
          {formatWhole(count)}
        </span>
      </h3>
      <ul class="choices">
        {shown.map((match) => (
          <li key={match.offset}>
            <button type="button" class="mono" aria-current={match === current} onClick={() => onOpen(row, match)}>
              <span class="muted">{match.line}</span>
              <span class="ellipsis">
                {plainText(match.before.slice(-LEAD))}
                <mark>{plainText(match.match)}</mark>
                {plainText(match.after)}
              </span>
            </button>
          </li>
        ))}
      </ul>
      {count > shown.length && (
        <button type="button" class="button small quiet" onClick={() => attempt(showMore)}>
          Show more matches ({formatWhole(count - shown.length)} left)
        </button>
      )}
      {outcome}
    </section>
  );
}

/** The matches in the responses that pass the filters, grouped by file. */
export function ResponseSearch({ text, rows, current, onOpen }: Props): JSX.Element {
  const { report } = useShownReport();
  const held = useHeld();
  const [query, setQuery] = useState(text);
  const [matchCase, setMatchCase] = useState(false);
  useEffect(() => {
    const timer = setTimeout(() => setQuery(text), TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [text]);
  const { value: found, error } = useLoaded(
    async () => (held ? { query, matchCase, ...(await searchBodies(report.id, query, { matchCase })) } : undefined),
    [held, query, matchCase, report.id, report.inspection?.state, report.inspection?.total],
  );
  const files = useMemo(() => {
    const byId = new Map(rows.map((row) => [row.id, row]));
    return (found?.files ?? []).flatMap((file) => {
      const row = byId.get(file.requestId);
      return row ? { ...file, row } : [];
    });
  }, [found, rows]);
  const [shown, more] = useFirst(files, 30);
  if (held === false || error || !found) {
    return (
      <div>
        {error ? (
          <Notice tone="bad">{error}</Notice>
        ) : held === false ? (
          <NotInMemory />
        ) : (
          <p class="loading muted">Searching…</p>
        )}
      </div>
    );
  }

  const count = files.reduce((sum, file) => sum + file.count, 0);
  const filteredOut = found.files.length - files.length;
  const unsearched = countUnsearched(report, found);
  const later = report.inspection?.state === 'done' && laterRequests(report).length > 0;
  const notes = [
    count ? `${formatCount(count, 'match', 'matches')} in ${formatCount(files.length, 'file')}` : 'No matches',
    `${formatWhole(found.searched)} searched${report.inspection?.state === 'running' ? ' so far' : ''}`,
    unsearched && `${formatWhole(unsearched)} not searched`,
    filteredOut && `${formatWhole(filteredOut)} more hidden by the filters`,
  ];
  return (
    <div class="matches">
      <div class="row">
        <output class="muted">{notes.filter(Boolean).join(' · ')}</output>
        <label>
          <input type="checkbox" checked={matchCase} onChange={() => setMatchCase(!matchCase)} /> Match case
        </label>
      </div>
      {unsearched > 0 && later && (
        <div class="row">
          <p class="fine-print">Responses that came after the inspection have to be fetched again to be searched.</p>
          <InspectButton />
        </div>
      )}
      {shown.map(({ row, count, matches }) => (
        <FileMatches
          key={`${row.id} ${found.matchCase} ${found.query}`}
          {...{ row, count, matches, current, onOpen }}
          search={(first) =>
            searchBodies(report.id, found.query, { matchCase: found.matchCase, requestId: row.id, first })
          }
        />
      ))}
      {more}
    </div>
  );
}
