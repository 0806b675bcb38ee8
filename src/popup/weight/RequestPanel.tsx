import type { JSX } from 'preact';
import { formatBytes } from '../../core/units';
import type { RequestRow } from '../../core/weight/report';
import { CACHE_LABELS, CONTEXT_LABELS, SIZE_SOURCE_LABELS } from '../../core/weight/words';
import { RequestTasks } from '../../ui/streams/RequestTasks';

/** What is known of one request, and the stream tasks that suit it. */
export function RequestPanel({ request, tabId }: { request: RequestRow; tabId: number }): JSX.Element {
  const { url, method, status, error, state, cache, encoding, decodedBytes, context, sizeSource, folded } = request;
  const facts = [
    `${method} ${status ?? ''}`.trim(),
    error ?? (state === 'open' && 'Still open'),
    cache !== 'network' && CACHE_LABELS[cache],
    context !== 'page' && CONTEXT_LABELS[context],
    encoding,
    decodedBytes !== null && `${formatBytes(decodedBytes)} decoded`,
    SIZE_SOURCE_LABELS[sizeSource],
  ];
  return (
    <div class="request-panel stack">
      <div>
        <p class="mono">{url.length > 300 ? `${url.slice(0, 300)}…` : url}</p>
        <p class="muted">{facts.filter(Boolean).join(' · ')}</p>
      </div>
      {!folded && <RequestTasks request={request} tabId={tabId} />}
    </div>
  );
}
