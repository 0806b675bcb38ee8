import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { send } from '../../bridge/send';
import { watchSummary } from '../../bridge/tab-summary';
import { logged } from '../../core/log';
import type { Report } from '../../core/report/report';
import { heaviestFirst } from '../../core/report/summary';
import { requestName } from '../../core/report/words';
import { restriction } from '../../core/restricted';
import { formatBound } from '../../core/units';
import { Swatch } from '../../ui/Swatch';
import { canStream, RequestTasks } from '../../ui/streams/RequestTasks';
import { useKept } from '../../ui/use-kept';
import type { ViewProps } from '../tab';
import { ResponseMatches } from './ResponseMatches';

const FIRST_ROWS = 6;
const MORE_ROWS = 25;
/** A whole report is costly to send, so the list follows a loading page at this pace. */
const REFRESH_MS = 500;

const INITIAL = { typed: '', searchedIn: '', openedUrl: '', rows: FIRST_ROWS };

/** `undefined` until it has come, and `null` where nothing was recorded. */
function useReport(tabId: number): Report | null | undefined {
  const [report, setReport] = useState<Report | null>();
  useEffect(() => {
    let current = true;
    let timer: ReturnType<typeof setTimeout> | undefined;
    const load = async (): Promise<void> => {
      timer = undefined;
      const loaded = await send('weight.report', { tabId }).catch(logged('Listing the page’s requests', null));
      if (current) setReport(loaded);
    };
    setReport(undefined);
    void load();
    const stop = watchSummary(tabId, () => {
      timer ??= setTimeout(load, REFRESH_MS);
    });
    return () => {
      current = false;
      clearTimeout(timer);
      stop();
    };
  }, [tabId]);
  return report;
}

interface Props extends ViewProps {
  /** Opens the full form, for this address if one is given. */
  onForm(address?: string): void;
}

/** The page's requests, each a click from its tasks, under one box that searches all their responses. */
export function PageRequests({ tab, onForm }: Props): JSX.Element {
  const report = useReport(tab.id);
  const [state, setState] = useKept('requests', INITIAL);
  if (!state || report === undefined) return <div aria-busy="true" />;

  const { typed, openedUrl, rows } = state;
  // A search may fetch a page's files again, so it comes back only for the page on which it was asked for.
  const searched = report?.id === state.searchedIn ? typed : '';
  const byUrl = new Map(
    heaviestFirst(report?.requests ?? [])
      .filter(canStream)
      .reverse()
      .map((row) => [row.url, row]),
  );
  const requests = heaviestFirst([...byUrl.values()]).filter(({ url }) =>
    url.toLowerCase().includes(typed.trim().toLowerCase()),
  );
  const shown = requests.filter(({ url }, i) => i < rows || url === openedUrl);
  function search(event: Event): void {
    event.preventDefault();
    if (state) setState({ ...state, searchedIn: report?.id ?? '' });
  }

  return (
    <>
      {report && (
        <form class="stream-line stream-search" onSubmit={search}>
          <input
            type="search"
            aria-label="Search all responses"
            placeholder="Search this page’s requests and responses"
            spellcheck={false}
            value={typed}
            onInput={({ currentTarget }) => setState({ ...state, typed: currentTarget.value, searchedIn: '' })}
          />
          <button
            type="submit"
            class="button"
            disabled={!typed}
            title="Fetches the page’s GET requests again if they are not in memory"
          >
            Search
          </button>
        </form>
      )}
      {report && searched && (
        <ResponseMatches key={`${report.id} ${searched}`} report={report} tabId={tab.id} text={searched} />
      )}
      <section>
        <div class="stream-line">
          <h2>{typed && report ? 'Matching addresses' : 'This page’s requests'}</h2>
          <button type="button" class="button small quiet" onClick={() => onForm()}>
            Other address or file
          </button>
        </div>
        {!report && (
          <p class="muted">
            {restriction(tab.url) ?? 'Nothing is recorded for this tab. Reload it to list its requests.'}
          </p>
        )}
        {report && !requests.length && (
          <p class="muted">{typed && !searched ? 'None. Press Enter to search inside the responses.' : 'None.'}</p>
        )}
        <ul class="stream-requests">
          {shown.map((row) => {
            const open = row.url === openedUrl;
            return (
              <li key={row.url}>
                <button
                  type="button"
                  aria-expanded={open}
                  title={row.url.slice(0, 300)}
                  onClick={() => setState({ ...state, openedUrl: open ? '' : row.url })}
                >
                  <Swatch type={row.type} />
                  <bdi class="ellipsis">{requestName(row).slice(0, 200)}</bdi>
                  <span class="muted">{formatBound(row.minimumBytes, row.transferBytes === null)}</span>
                </button>
                {open && <RequestTasks request={row} tabId={tab.id} onMore={() => onForm(row.url)} />}
              </li>
            );
          })}
        </ul>
        {requests.length > rows && (
          <button
            type="button"
            class="button small quiet"
            onClick={() => setState({ ...state, rows: rows + MORE_ROWS })}
          >
            Show more ({requests.length - rows} left)
          </button>
        )}
      </section>
    </>
  );
}
