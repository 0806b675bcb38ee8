import './explorer.css';
import type { JSX } from 'preact';
import { useContext, useEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { Finding } from '../../core/findings/findings';
import type { BodyMatch } from '../../core/inspect/held';
import { hasInitiators } from '../../core/report/initiators';
import type { Report } from '../../core/report/report';
import { filterRows, NO_FILTER } from '../../core/report/request-query';
import { totalsOf } from '../../core/report/totals';
import { formatRequests, formatSum } from '../../core/report/words';
import { EmptyState } from '../../ui/EmptyState';
import { RequestDetail } from '../detail/RequestDetail';
import { Extension } from '../extension-parts';
import { Tabs } from '../Tabs';
import { useRemembered } from '../use-remembered';
import { Filters } from './Filters';
import type { Selection } from './RequestGrid';
import { RequestTable } from './RequestTable';
import { RequestTree } from './RequestTree';
import { Treemap } from './Treemap';
import { Waterfall } from './Waterfall';

export interface Focus {
  selectedId?: string | undefined;
  /** Only this finding's requests are shown. */
  finding?: Pick<Finding, 'id'> | undefined;
  /** The place in the selected response that a search found. */
  match?: BodyMatch | undefined;
}

interface Props {
  report: Report;
  findings: Finding[];
  focus: Focus;
  onFocus(focus: Focus): void;
}

const LISTS = ['Table', 'Waterfall', 'Who asked', 'Matches'] as const;

/** With more rows than this, the list, the treemap and the filters are first drawn in a frame each. */
const MANY_ROWS = 1000;
const PARTS = ['list', 'treemap', 'filters'] as const;

/** The parts that may be drawn by now. An effect runs after a frame has been painted. */
function useDrawnParts({ requests }: Report): readonly (typeof PARTS)[number][] {
  const [count, setCount] = useState(requests.length > MANY_ROWS ? 0 : PARTS.length);
  useEffect(() => setCount(Math.min(PARTS.length, count + 1)), [count]);
  return PARTS.slice(0, count);
}

/** The requests as a treemap and in lists that share one filter and one selection, beside the selected one's detail. */
export function Explorer({ report, findings, focus, onFocus }: Props): JSX.Element {
  const extension = useContext(Extension);
  const [filter, setFilter] = useRemembered(`filter ${report.id}`, NO_FILTER);
  const [chosenList, setList] = useRemembered<(typeof LISTS)[number]>(`list ${report.id}`, 'Table');
  const [searched, setSearched] = useState('');
  const drawn = useDrawnParts(report);
  const { selectedId, match } = focus;
  // An inspection replaces the findings as it goes.
  const finding = findings.find(({ id }) => id === focus.finding?.id);
  const filteredFinding = useRef(finding?.id);
  useEffect(() => {
    if (finding && finding.id !== filteredFinding.current) setFilter(NO_FILTER);
    filteredFinding.current = finding?.id;
  }, [finding?.id]);
  const rows = useMemo(() => {
    const ids = finding && new Set(finding.savings.map(({ row }) => row.id));
    return filterRows(ids ? report.requests.filter(({ id }) => ids.has(id)) : report.requests, filter);
  }, [report, finding, filter]);
  const totals = useMemo(() => totalsOf(rows), [rows]);
  const selection: Selection = {
    selected: report.requests.find(({ id }) => id === selectedId),
    onSelect: (row) => onFocus({ finding, selectedId: row?.id }),
  };
  const clear = (): void => {
    setFilter(NO_FILTER);
    onFocus({ selectedId });
  };
  const onKeyDown = ({ key, target }: KeyboardEvent): void => {
    if (key === 'Escape' && !(target instanceof HTMLInputElement)) selection.onSelect(undefined);
  };

  const offered = { Table: true, Waterfall: true, 'Who asked': hasInitiators(report), Matches: searched !== '' };
  const list = offered[chosenList] ? chosenList : 'Table';
  const searchBox = extension && (
    <input
      type="search"
      aria-label="Search all responses"
      placeholder="Search all responses"
      value={searched}
      onInput={({ currentTarget }) => {
        setSearched(currentTarget.value);
        setList('Matches');
      }}
    />
  );
  return (
    <section class="explorer" aria-labelledby="requests-title" onKeyDown={onKeyDown}>
      <div class="row toolbar">
        <h2 id="requests-title">Requests</h2>
        <Filters rows={drawn.includes('filters') ? report.requests : []} filter={filter} onChange={setFilter} />
        {finding && (
          <button type="button" class="button small chip" title="Show all requests" onClick={clear}>
            {finding.title} ×
          </button>
        )}
        <output class="muted">
          {formatRequests(totals)} · {formatSum(totals, report.partial)}
        </output>
      </div>
      {rows.length > 0 && (
        <div class="treemap-place">{drawn.includes('treemap') && <Treemap rows={rows} {...selection} />}</div>
      )}
      <div class="split">
        {rows.length > 0 ? (
          <Tabs
            label="Lists"
            options={LISTS.filter((each) => offered[each])}
            value={list}
            onChange={setList}
            beside={searchBox}
          >
            {list === 'Table' && drawn.includes('list') && <RequestTable rows={rows} {...selection} />}
            {list === 'Waterfall' && <Waterfall report={report} rows={rows} {...selection} />}
            {list === 'Who asked' && <RequestTree report={report} rows={rows} {...selection} />}
            {list === 'Matches' && extension && (
              <extension.ResponseSearch
                text={searched}
                rows={rows}
                current={match}
                onOpen={(row, found) => onFocus({ finding, selectedId: row.id, match: found })}
              />
            )}
          </Tabs>
        ) : (
          <EmptyState title="No requests" text="No request matches the filters.">
            <button type="button" class="button" onClick={clear}>
              Clear the filters
            </button>
          </EmptyState>
        )}
        {selection.selected && (
          <RequestDetail {...{ report, findings, match }} row={selection.selected} onSelect={selection.onSelect} />
        )}
      </div>
    </section>
  );
}
