import './detail.css';
import type { JSX } from 'preact';
import { useContext, useLayoutEffect, useMemo, useState } from 'preact/hooks';
import type { Finding } from '../../core/findings/findings';
import { formatSaving } from '../../core/findings/words';
import type { BodyMatch } from '../../core/inspect/held';
import type { Report, RequestRow } from '../../core/report/report';
import { formatRowSize } from '../../core/report/words';
import { Extension } from '../extension-parts';
import { RequestName } from '../requests/RequestGrid';
import { shownUrl } from '../requests/shown-text';
import { Tabs } from '../Tabs';
import { Contents } from './Contents';
import { Facts, factsOf, KeptHeaders } from './Facts';
import { RequestedBy } from './RequestedBy';

const TABS = ['Preview', 'Contents', 'Requested by', 'Headers', 'Details'] as const;
type DetailTab = (typeof TABS)[number];

interface Props {
  report: Report;
  row: RequestRow;
  findings: Finding[];
  match: BodyMatch | undefined;
  onSelect(row: RequestRow | undefined): void;
}

/** What the findings say of one request. */
function Savings({ row, findings }: Pick<Props, 'row' | 'findings'>): JSX.Element | null {
  const found = useMemo(
    () =>
      findings.flatMap(({ id, title, fix, savings }) =>
        savings.filter((saving) => saving.row.id === row.id).map((saving) => ({ id, title, fix, saving })),
      ),
    [row, findings],
  );
  if (found.length === 0) return null;
  return (
    <ul class="savings" aria-label="Findings for this request">
      {found.map(({ id, title, fix, saving }) => (
        <li key={id} title={`${shownUrl(saving.note)}\n${fix}`}>
          {title} <strong>{formatSaving({ ...saving, lowerBound: row.transferBytes === null })}</strong>
        </li>
      ))}
    </ul>
  );
}

export function RequestDetail({ report, row, findings, match, onSelect }: Props): JSX.Element {
  const extension = useContext(Extension);
  const [chosen, setChosen] = useState<DetailTab>();
  const [enlarged, setEnlarged] = useState(false);
  useLayoutEffect(() => match && setChosen('Preview'), [match]);

  const offered: Record<DetailTab, boolean> = {
    Preview: extension !== null && !row.folded,
    Contents: Boolean(row.sourceMap ?? row.contents) || (!row.folded && ['script', 'stylesheet'].includes(row.type)),
    'Requested by': !row.folded,
    Headers: !row.folded,
    Details: true,
  };
  // Until the user chooses, the tab that has the most to say.
  const telling =
    (row.contents ?? row.libraries) ? 'Contents' : row.measured && offered.Preview ? 'Preview' : 'Details';
  const tab = chosen && offered[chosen] ? chosen : telling;
  const Headers = extension?.Headers ?? KeptHeaders;
  return (
    <aside class={enlarged ? 'detail enlarged' : 'detail'} aria-label="Request detail">
      <header>
        <div class="row">
          <h3 class="ellipsis">
            <RequestName row={row} />
          </h3>
          <strong>{formatRowSize(row)}</strong>
          <button type="button" class="button small quiet" onClick={() => setEnlarged(!enlarged)}>
            {enlarged ? 'Shrink' : 'Enlarge'}
          </button>
          <button type="button" class="button small quiet" onClick={() => onSelect(undefined)}>
            Close
          </button>
        </div>
        {!row.folded && (
          <p class="ellipsis muted" title={shownUrl(row.url)}>
            {shownUrl(row.url)}
          </p>
        )}
        <div class="row levers">
          <Savings row={row} findings={findings} />
          {extension && <extension.WeighWithout key={row.id} row={row} />}
        </div>
      </header>
      <Tabs label="About the request" options={TABS.filter((each) => offered[each])} value={tab} onChange={setChosen}>
        <div key={row.id} class="panel">
          {tab === 'Preview' && extension && <extension.Preview row={row} match={match} />}
          {tab === 'Contents' && <Contents row={row} />}
          {tab === 'Requested by' && <RequestedBy report={report} row={row} onSelect={onSelect} />}
          {tab === 'Headers' && <Headers row={row} />}
          {tab === 'Details' && (
            <div class="stack">
              {extension && <extension.StreamTasks row={row} />}
              <Facts facts={[['Address', !row.folded && shownUrl(row.url)], ...factsOf(row)]} />
            </div>
          )}
        </div>
      </Tabs>
    </aside>
  );
}
