import type { JSX } from 'preact';
import { plainText } from '../../core/formats/plain-text';
import type { RequestRow } from '../../core/report/report';
import { CACHE_LABELS, CONTEXT_LABELS, PURPOSE_LABELS, SIZE_SOURCE_LABELS, TYPE_LABELS } from '../../core/report/words';
import { formatCount, formatDuration } from '../../core/units';

type RequestFact = [name: string, value: string | null | undefined | false];

const exactly = (bytes: number | null): string => (bytes === null ? 'Unknown' : formatCount(bytes, 'byte'));
const joined = (...parts: (string | number | null | false)[]): string => parts.filter(Boolean).join(' · ');

export function factsOf(row: RequestRow): RequestFact[] {
  const { transferBytes, minimumBytes, coverage, oversized, measured, folded, waitMs, durationMs } = row;
  const unknown = transferBytes === null || Boolean(folded?.unknownRequests);
  return [
    ['Transferred', unknown && minimumBytes > 0 ? `At least ${exactly(minimumBytes)}` : exactly(transferBytes)],
    ['Size from', row.mocked ? 'A test mocked it, so it reached no server' : SIZE_SOURCE_LABELS[row.sizeSource]],
    ['Headers', row.headerBytes !== null && exactly(row.headerBytes)],
    ['Decoded', joined(exactly(row.decodedBytes), row.encoding)],
    [
      'Unused',
      coverage && `About ${coverage.unused.toLocaleString('en')} of ${formatCount(coverage.total, 'character')}`,
    ],
    ['Pixels', oversized && `${oversized.natural.join('×')}, where ${oversized.needed.join('×')} would do`],
    ['With gzip', measured?.compressed && exactly(measured.compressed.gzipBytes)],
    ['With Brotli', measured?.compressed && exactly(measured.compressed.brotliBytes)],
    ['Minified', measured?.minified && exactly(measured.minified.bytes)],
    ['Not inspected', row.skipped?.message],
    ['Cache', CACHE_LABELS[row.cache]],
    ['Request', joined(row.method, row.status, row.protocol, row.state === 'open' && 'not finished')],
    ['Error', row.error],
    ['Redirects to', row.redirectUrl],
    ['Type', joined(TYPE_LABELS[row.type], row.mimeType)],
    ['File name', row.fileName],
    ['Owner', joined(row.owner, row.thirdParty ? 'third party' : 'first party')],
    ['Made in', row.context !== 'page' && joined(CONTEXT_LABELS[row.context], row.contextUrl)],
    ['Fetched as', row.purpose && PURPOSE_LABELS[row.purpose]],
    ['Rendering', row.renderBlocking && 'Blocked until this had arrived'],
    ['Step', row.step],
    ['Started', formatDuration(row.startMs)],
    [
      'Took',
      durationMs !== null && joined(formatDuration(durationMs), waitMs !== null && `${formatDuration(waitMs)} waiting`),
    ],
  ];
}

export function Facts({ facts }: { facts: RequestFact[] }): JSX.Element {
  return (
    <dl class="facts">
      {facts.map(
        ([name, value], i) =>
          value && (
            <div key={i}>
              <dt class="muted">{plainText(name, 100)}</dt>
              <dd>{plainText(value, 8192)}</dd>
            </div>
          ),
      )}
    </dl>
  );
}

/** What is left of the headers once the responses have left memory. */
export function KeptHeaders({ row }: { row: RequestRow }): JSX.Element {
  return (
    <div class="stack">
      <Facts facts={Object.entries(row.headers)} />
      <p class="fine-print">
        Only a selection of the response headers was kept: those about size, type and caching. The others can be read
        while an inspected page is open.
      </p>
    </div>
  );
}
