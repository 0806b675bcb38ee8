import type { JSX } from 'preact';
import { useCallback, useLayoutEffect, useMemo, useState } from 'preact/hooks';
import { type InitiatorNode, initiatorTree } from '../../core/report/initiators';
import type { Report, RequestRow } from '../../core/report/report';
import { formatSum } from '../../core/report/words';
import { formatWhole } from '../../core/units';
import { RequestGrid, RequestName, type Selection } from './RequestGrid';
import { sizeCell } from './RequestTable';

/** Deeper requests are indented no further, so that their names stay in view. */
const MAX_INDENT = 12;

interface TreeRow extends InitiatorNode {
  level: number;
  parent: TreeRow | undefined;
}

/** Every request, each followed by all that it asked for. */
function branchesOf(report: Report): Map<RequestRow, TreeRow> {
  const branches = new Map<RequestRow, TreeRow>();
  const waiting: TreeRow[] = [];
  const queue = (nodes: InitiatorNode[], parent?: TreeRow): void => {
    for (const node of nodes.toReversed()) waiting.push({ ...node, parent, level: (parent?.level ?? 0) + 1 });
  };
  queue(initiatorTree(report));
  for (let branch = waiting.pop(); branch; branch = waiting.pop()) {
    branches.set(branch.row, branch);
    queue(branch.children, branch);
  }
  return branches;
}

/** The requests that pass the filters, with those that led to them, less what is under a closed one. */
function visibleRows(
  branches: Map<RequestRow, TreeRow>,
  rows: RequestRow[],
  closed: ReadonlySet<string>,
): RequestRow[] {
  const wanted = new Set<TreeRow>();
  for (const row of rows) {
    for (let branch = branches.get(row); branch && !wanted.has(branch); branch = branch.parent) wanted.add(branch);
  }
  for (const branch of branches.values()) {
    if (branch.parent && (closed.has(branch.parent.row.id) || !wanted.has(branch.parent))) wanted.delete(branch);
  }
  return [...branches.values()].filter((branch) => wanted.has(branch)).map(({ row }) => row);
}

const HEADER = (
  <>
    <th scope="col">Name</th>
    <th scope="col" class="number own">
      Itself
    </th>
    <th scope="col" class="number">
      Brought in
    </th>
  </>
);

/** Each request under the one that asked for it, with the bytes of it and of all below it. */
export function RequestTree({
  report,
  rows,
  ...selection
}: Selection & { report: Report; rows: RequestRow[] }): JSX.Element {
  const branches = useMemo(() => branchesOf(report), [report]);
  const [closed, setClosed] = useState<ReadonlySet<string>>(new Set());
  const visible = useMemo(() => visibleRows(branches, rows, closed), [branches, rows, closed]);
  const current = selection.selected && branches.get(selection.selected);

  const toggle = ({ id }: RequestRow): void =>
    setClosed((before) => new Set(before.has(id) ? [...before].filter((each) => each !== id) : [...before, id]));
  const isOpen = (row: RequestRow): boolean | undefined =>
    branches.get(row)?.children.length ? !closed.has(row.id) : undefined;
  // A request that is selected in the treemap may lie under a closed one.
  useLayoutEffect(() => {
    const left = new Set(closed);
    for (let branch = current?.parent; branch; branch = branch.parent) left.delete(branch.row.id);
    if (left.size < closed.size) setClosed(left);
  }, [current?.row.id]);

  const onKeyDown = (event: KeyboardEvent): void => {
    if (!current || event.altKey || event.metaKey || !['ArrowLeft', 'ArrowRight'].includes(event.key)) return;
    event.preventDefault();
    const opening = event.key === 'ArrowRight';
    if (isOpen(current.row) === !opening) toggle(current.row);
    else if (!opening && current.parent) selection.onSelect(current.parent.row);
  };
  const cells = useCallback(
    (row: RequestRow) => {
      const { level, totals, children } = branches.get(row) as TreeRow;
      const onToggle = (event: Event): void => {
        event.stopPropagation();
        toggle(row);
      };
      return (
        <>
          <td class="ellipsis" style={{ paddingLeft: `${16 * (Math.min(level, MAX_INDENT) - 1)}px` }}>
            <span class="twisty" aria-hidden="true" onClick={children.length > 0 ? onToggle : undefined} />
            <RequestName row={row} />
            {children.length > 0 && <span class="muted"> + {formatWhole(totals.requests - 1)}</span>}
          </td>
          <td class="number own muted">{sizeCell(row)}</td>
          <td class="number">{formatSum(totals)}</td>
        </>
      );
    },
    [branches],
  );
  return (
    <RequestGrid
      label="Who asked"
      class="request-tree"
      rows={visible}
      order={rows.length}
      header={HEADER}
      branchOf={(row) => ({ 'aria-level': branches.get(row)?.level ?? 1, 'aria-expanded': isOpen(row) })}
      {...{ cells, onKeyDown }}
      {...selection}
    />
  );
}
