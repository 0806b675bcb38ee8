import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { send } from '../../bridge/send';
import { messageOf } from '../../core/errors';
import { formatBound } from '../../core/units';
import type { RequestRow } from '../../core/weight/report';
import { heaviestFirst, type Summary } from '../../core/weight/summary';
import { requestName } from '../../core/weight/words';
import { lazy } from '../../ui/lazy';
import { Notice } from '../../ui/Notice';
import { Swatch } from '../../ui/Swatch';

const RequestPanel = lazy(async () => (await import('./RequestPanel')).RequestPanel);
const STEP = 25;
/** A whole report is costly to send, so a long list follows a loading page at this pace. */
const REFRESH_MS = 1000;

interface Props {
  tabId: number;
  summary: Summary;
  revision: string;
}

export function Heaviest({ tabId, summary, revision }: Props): JSX.Element {
  const [extra, setExtra] = useState(0);
  const [all, setAll] = useState<RequestRow[] | null>(null);
  const [error, setError] = useState('');
  const [opened, setOpened] = useState<RequestRow | null>(null);
  const wantsAll = extra > 0;
  useEffect(() => {
    if (!wantsAll) return;
    const load = (): Promise<void> =>
      send('weight.report', { tabId }).then(
        (report) => setAll(heaviestFirst(report?.requests ?? [])),
        (thrown: unknown) => setError(messageOf(thrown)),
      );
    const timer = setTimeout(load, all ? REFRESH_MS : 0);
    return () => clearTimeout(timer);
  }, [tabId, revision, wantsAll]);

  const top = all?.slice(0, summary.heaviest.length + extra) ?? summary.heaviest;
  // An open row stays while heavier requests arrive, since a task may be running in it.
  const rows = opened && !top.some(({ id }) => id === opened.id) ? [...top, opened] : top;
  return (
    <section>
      <div class="section-head">
        <h2>Heaviest requests</h2>
        {top.length < (all?.length ?? summary.totals.requests) && (
          <button type="button" class="button quiet small" onClick={() => setExtra(extra + STEP)}>
            Show more
          </button>
        )}
      </div>
      {error && <Notice tone="bad">{error}</Notice>}
      <ul class="heaviest">
        {rows.map((row) => {
          const open = row.id === opened?.id;
          return (
            <li key={row.id}>
              <button type="button" aria-expanded={open} onClick={() => setOpened(open ? null : row)}>
                <Swatch type={row.type} />
                <bdi class="ellipsis">{requestName(row).slice(0, 200)}</bdi>
                <span class="ellipsis muted">{row.thirdParty ? row.owner : ''}</span>
                <span>{formatBound(row.minimumBytes, row.transferBytes === null)}</span>
              </button>
              {open && <RequestPanel request={row} tabId={tabId} />}
            </li>
          );
        })}
      </ul>
    </section>
  );
}
