import './preview.css';
import type { ComponentProps, JSX } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { searchBodies } from '../../bridge/inspection';
import { plainText } from '../../core/formats/plain-text';
import { formatCount, formatWhole } from '../../core/units';
import { Notice } from '../../ui/Notice';
import { useLoaded } from '../../ui/report/use-loaded';
import type { ExtensionParts } from '../extension-parts';
import { RequestName } from '../requests/RequestGrid';
import { useFirst } from '../use-first';
import { NotInMemory, useHeld } from './inspecting';
import { useShownReport } from './shown-report';

/** A search reads every body, so it waits for a pause in the typing. */
const TYPING_PAUSE_MS = 150;
/** Characters shown before a match, few enough for the match to be in view. */
const LEAD = 24;

/** The matches in the responses that pass the filters, grouped by file. */
export function ResponseSearch({
  text,
  rows,
  current,
  onOpen,
}: ComponentProps<ExtensionParts['ResponseSearch']>): JSX.Element {
  const { report } = useShownReport();
  const held = useHeld();
  const [query, setQuery] = useState(text);
  const [matchCase, setMatchCase] = useState(false);
  useEffect(() => {
    const timer = setTimeout(() => setQuery(text), TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [text]);
  const { value: found, error } = useLoaded(
    async () => (held ? searchBodies(report.id, query, matchCase) : undefined),
    [held, query, matchCase, report.id, report.inspection?.state],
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
  const skipped = report.inspection?.skipped;
  const notes = [
    count ? `${formatCount(count, 'match', 'matches')} in ${formatCount(files.length, 'file')}` : 'No matches',
    `${formatWhole(found.searched)} searched${report.inspection?.state === 'running' ? ' so far' : ''}`,
    skipped && `${formatWhole(skipped)} skipped`,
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
      {shown.map(({ row, count, matches }) => (
        <section key={row.id}>
          <h3>
            <span class="ellipsis">
              <RequestName row={row} />
            </span>
            <span class="muted">
              {count > matches.length ? `first ${matches.length} of ${formatWhole(count)}` : count}
            </span>
          </h3>
          <ul class="choices">
            {matches.map((match) => (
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
        </section>
      ))}
      {more}
    </div>
  );
}
