import type { JSX } from 'preact';
import { plainText } from '../../core/formats/plain-text';
import { formatCount, formatDuration } from '../../core/units';
import type { RequestRow } from '../../core/weight/report';
import { CACHE_LABELS, CONTEXT_LABELS, formatRowSize, SIZE_SOURCE_LABELS, TYPE_LABELS } from '../../core/weight/words';
import { lazy } from '../../ui/lazy';
import { shownName, shownUrl } from './shown-text';

const RequestTasks = lazy(async () => (await import('../../ui/streams/RequestTasks')).RequestTasks);

type Fact = [name: string, value: string | null | undefined | false];

const exactly = (bytes: number | null): string => (bytes === null ? 'Unknown' : formatCount(bytes, 'byte'));
const joined = (...parts: (string | number | null | false)[]): string => parts.filter(Boolean).join(' · ');

function factsOf(row: RequestRow): Fact[] {
  const { transferBytes, minimumBytes, coverage, oversized, folded, waitMs, durationMs } = row;
  const unknown = transferBytes === null || Boolean(folded?.unknownRequests);
  return [
    ['Transferred', unknown && minimumBytes > 0 ? `At least ${exactly(minimumBytes)}` : exactly(transferBytes)],
    ['Size from', SIZE_SOURCE_LABELS[row.sizeSource]],
    ['Headers', row.headerBytes !== null && exactly(row.headerBytes)],
    ['Decoded', joined(exactly(row.decodedBytes), row.encoding)],
    [
      'Unused',
      coverage && `About ${coverage.unused.toLocaleString('en')} of ${formatCount(coverage.total, 'character')}`,
    ],
    ['Pixels', oversized && `${oversized.natural.join('×')}, shown at ${oversized.needed.join('×')}`],
    ['Cache', CACHE_LABELS[row.cache]],
    ['Request', joined(row.method, row.status, row.protocol, row.state === 'open' && 'not finished')],
    ['Error', row.error],
    ['Redirects to', row.redirectUrl],
    ['Type', joined(TYPE_LABELS[row.type], row.mimeType)],
    ['File name', row.fileName],
    ['Owner', joined(row.owner, row.thirdParty ? 'third party' : 'first party')],
    ['Asked by', row.context !== 'page' && joined(CONTEXT_LABELS[row.context], row.contextUrl)],
    ['Started', formatDuration(row.startMs)],
    [
      'Took',
      durationMs !== null && joined(formatDuration(durationMs), waitMs !== null && `${formatDuration(waitMs)} waiting`),
    ],
  ];
}

function Facts({ facts }: { facts: Fact[] }): JSX.Element {
  return (
    <dl class="facts">
      {facts.map(
        ([name, value]) =>
          value && (
            <div key={name}>
              <dt class="muted">{name}</dt>
              <dd>{plainText(value, 1024)}</dd>
            </div>
          ),
      )}
    </dl>
  );
}

export function RequestDetail({ row, tabId }: { row: RequestRow | undefined; tabId: number | undefined }): JSX.Element {
  if (!row) {
    return (
      <aside class="detail" aria-label="Request detail">
        <p class="blank muted">Select a request to see where its size came from, and to open it up.</p>
      </aside>
    );
  }
  const headers = Object.entries(row.headers);
  return (
    <aside class="detail stack" aria-label="Request detail">
      <div>
        <h3 class="ellipsis">{shownName(row)}</h3>
        <p class="figure">{formatRowSize(row)}</p>
        {!row.folded && <p class="mono muted">{shownUrl(row.url)}</p>}
      </div>
      <Facts facts={factsOf(row)} />
      {headers.length > 0 && (
        <details>
          <summary>Response headers</summary>
          <Facts facts={headers} />
        </details>
      )}
      {/* A report keeps only the start of a data: URL. */}
      {!row.url.startsWith('data:') && <RequestTasks key={row.id} request={row} tabId={tabId} />}
    </aside>
  );
}
