import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { hasInitiators, type InitiatorNode, initiatorTree } from '../../core/report/initiators';
import type { Initiator, Report, RequestRow } from '../../core/report/report';
import { formatRowSize, formatSum } from '../../core/report/words';
import { formatCount, formatWhole } from '../../core/units';
import { EmptyState } from '../../ui/EmptyState';
import { RequestName } from '../requests/RequestGrid';
import { shownUrl } from '../requests/shown-text';
import { useFirst } from '../use-first';

/** A longer chain is shown by its two ends. */
const MAX_LINKS = 40;

const WAYS: Record<Initiator['type'], string> = {
  parser: 'named',
  script: 'by script',
  preload: 'preloaded',
  preflight: 'CORS check',
  redirect: 'redirected to',
  other: '',
};

/** "by script on line 12". The line is one of the file above it in the chain. */
const howAsked = ({ initiator }: RequestRow): string =>
  initiator ? `${WAYS[initiator.type]}${initiator.line ? ` on line ${formatWhole(initiator.line)}` : ''}` : '';

/** Each request's place in the tree, by its id. */
function indexOf(report: Report): Map<string, { node: InitiatorNode; parentId?: string }> {
  const index: ReturnType<typeof indexOf> = new Map(initiatorTree(report).map((node) => [node.row.id, { node }]));
  for (const [parentId, { node }] of index) {
    for (const child of node.children) index.set(child.row.id, { node: child, parentId });
  }
  return index;
}

interface Props {
  report: Report;
  row: RequestRow;
  onSelect(row: RequestRow): void;
}

/** The chain from the document down to a request, and what that request asked for in turn. */
export function RequestedBy({ report, row, onSelect }: Props): JSX.Element {
  const index = useMemo(() => (hasInitiators(report) ? indexOf(report) : undefined), [report]);
  const own = index?.get(row.id)?.node;
  const [children, more] = useFirst(own?.children ?? [], 20);
  if (!index || !own) {
    const text = 'This recording does not say who asked for each request. An exact one from the popup does.';
    return <EmptyState title="Not recorded" text={text} />;
  }
  const chain: RequestRow[] = [];
  for (let link = index.get(row.id); link; link = link.parentId === undefined ? undefined : index.get(link.parentId)) {
    chain.push(link.node.row);
  }
  const leftOut = chain.reverse().splice(MAX_LINKS / 2, Math.max(0, chain.length - MAX_LINKS)).length;

  const item = (each: RequestRow, size: string, depth = 0): JSX.Element => (
    <li key={each.id}>
      <button type="button" aria-current={each.id === row.id} title={shownUrl(each.url)} onClick={() => onSelect(each)}>
        <span class="ellipsis" style={{ paddingLeft: `${16 * Math.min(Math.max(0, depth - 1), 8)}px` }}>
          {depth > 0 && <span class="elbow" />}
          <RequestName row={each} />
        </span>
        <span class="ellipsis muted">{howAsked(each)}</span>
        <span>{size}</span>
      </button>
    </li>
  );
  return (
    <div class="stack requested-by">
      <ol class="choices" aria-label="Chain of requests">
        {chain.map((link, depth) => item(link, formatRowSize(link), depth))}
      </ol>
      {leftOut > 0 && <p class="fine-print">{formatCount(leftOut, 'request')} in the middle of the chain not shown.</p>}
      {children.length === 0 ? (
        <p class="muted">It asked for nothing else.</p>
      ) : (
        <div>
          <h4>
            It brought in {formatSum(own.totals)}{' '}
            <span class="muted">in {formatCount(own.totals.requests, 'request')}, itself included</span>
          </h4>
          <ul class="choices" aria-label="What it asked for">
            {children.map((child) => item(child.row, formatSum(child.totals)))}
          </ul>
          {more}
        </div>
      )}
    </div>
  );
}
