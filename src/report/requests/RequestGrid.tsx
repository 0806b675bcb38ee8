import './request-grid.css';
import type { ComponentChildren, JSX, RefObject } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { RequestRow } from '../../core/report/report';
import { PURPOSE_LABELS } from '../../core/report/words';
import { Swatch } from '../../ui/Swatch';
import { shownName } from './shown-text';
import { useSize } from './use-size';

const ROW_HEIGHT = 26;
/** Rows drawn beyond each edge, so that a quick scroll shows no gap. */
const OVERSCAN = 10;

/** What the treemap, the lists and the detail share. */
export interface Selection {
  selected: RequestRow | undefined;
  onSelect(row: RequestRow | undefined): void;
}

const KEY_MOVES = new Map([
  ['ArrowDown', 1],
  ['ArrowRight', 1],
  ['ArrowUp', -1],
  ['ArrowLeft', -1],
  ['PageDown', 12],
  ['PageUp', -12],
  ['End', Number.POSITIVE_INFINITY],
  ['Home', Number.NEGATIVE_INFINITY],
]);

/** The item that a key press moves to from `index`, if it is a key that moves. */
export function itemByKey<Item>(event: KeyboardEvent, items: readonly Item[], index: number): Item | undefined {
  const move = KEY_MOVES.get(event.key);
  if (move === undefined || event.altKey || event.metaKey) return undefined;
  event.preventDefault();
  return items[Math.max(0, Math.min(items.length - 1, index + move))];
}

export function RequestName({ row }: { row: RequestRow }): JSX.Element {
  return (
    <>
      <Swatch type={row.type} /> {shownName(row)}
      {row.mocked && <span class="tag">Mocked</span>}
      {row.purpose && <span class="tag">{PURPOSE_LABELS[row.purpose]}</span>}
    </>
  );
}

interface Props extends Selection {
  label: string;
  class: string;
  rows: readonly RequestRow[];
  /** When this changes the rows are in a new order, and the grid scrolls to the selection or to the top. */
  order?: unknown;
  header: ComponentChildren;
  /** Keep it the same function between renders, since rows are drawn again whenever it changes. */
  cells(row: RequestRow): ComponentChildren;
  /** Makes the grid a tree. */
  branchOf?(row: RequestRow): { 'aria-level': number; 'aria-expanded': boolean | undefined };
  /** Sees a key first, and takes it by `preventDefault`. */
  onKeyDown?(event: KeyboardEvent): void;
  scroller?: RefObject<HTMLDivElement | null>;
}

const Cells = ({ row, cells }: { row: RequestRow; cells: Props['cells'] }): ComponentChildren =>
  useMemo(() => cells(row), [row, cells]);

/** The table, the waterfall and the tree are each one of these. It draws only the rows in view. */
export function RequestGrid({ rows, selected, onSelect, ...props }: Props): JSX.Element {
  const ownScroller = useRef<HTMLDivElement>(null);
  const scroller = props.scroller ?? ownScroller;
  const [, height] = useSize(scroller);
  const [topRow, setTopRow] = useState(0);
  const index = selected ? rows.indexOf(selected) : -1;

  const scrollToRow = (wanted: number): void => {
    const element = scroller.current;
    if (!element) return;
    // The header covers one row's height at the top.
    const top = wanted * ROW_HEIGHT;
    element.scrollTop = Math.min(top, Math.max(element.scrollTop, top + 2 * ROW_HEIGHT - element.clientHeight));
    setTopRow(Math.floor(element.scrollTop / ROW_HEIGHT));
  };
  useLayoutEffect(() => void (topRow > 0 && scrollToRow(Math.max(0, index))), [props.order]);
  useLayoutEffect(() => void (index >= 0 && scrollToRow(index)), [index, height]);

  const onKeyDown = (event: KeyboardEvent): void => {
    props.onKeyDown?.(event);
    const next = event.defaultPrevented ? undefined : itemByKey(event, rows, index);
    if (next) onSelect(next);
  };
  const count = Math.ceil(height / ROW_HEIGHT) + 2 * OVERSCAN;
  const first = Math.max(0, Math.min(topRow - OVERSCAN, rows.length - count));
  const shown = rows.slice(first, first + count);
  const spacer = (hidden: number): JSX.Element => (
    <tbody aria-hidden="true" style={{ height: `${hidden * ROW_HEIGHT}px` }} />
  );
  return (
    <div
      ref={scroller}
      class={`request-grid ${props.class}`}
      style={{ '--row-height': `${ROW_HEIGHT}px` }}
      onScroll={({ currentTarget }) => setTopRow(Math.floor(currentTarget.scrollTop / ROW_HEIGHT))}
    >
      {/* biome-ignore lint/a11y/useAriaPropsSupportedByRole: both of its roles support them. */}
      <table
        role={props.branchOf ? 'treegrid' : 'grid'}
        aria-label={props.label}
        aria-rowcount={rows.length + 1}
        aria-activedescendant={selected && shown.includes(selected) ? `request-${index}` : undefined}
        tabIndex={0}
        onKeyDown={onKeyDown}
      >
        <thead>
          <tr aria-rowindex={1}>{props.header}</tr>
        </thead>
        {spacer(first)}
        <tbody>
          {shown.map((row, i) => (
            <tr
              key={row.id}
              id={`request-${first + i}`}
              aria-rowindex={first + i + 2}
              aria-selected={row === selected}
              {...props.branchOf?.(row)}
              onClick={() => onSelect(row)}
            >
              <Cells row={row} cells={props.cells} />
            </tr>
          ))}
        </tbody>
        {spacer(rows.length - first - shown.length)}
      </table>
    </div>
  );
}
