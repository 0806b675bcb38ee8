import './treemap.css';
import type { JSX } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { RequestRow } from '../../core/report/report';
import { TYPE_LABELS } from '../../core/report/words';
import { formatBytes, formatWhole } from '../../core/units';
import { typeColor } from '../../ui/Swatch';
import { Switch } from '../Tabs';
import { itemByKey, type Selection } from './RequestGrid';
import { type Box, canOpen, follow, layOutTreemap, sizeOf, tileName, treeOf, unusedShareOf } from './treemap-layout';
import { useSize } from './use-size';

const GROUPINGS = {
  'By type': (row: RequestRow) => TYPE_LABELS[row.type],
  'By owner': (row: RequestRow) => row.owner,
};
type Grouping = keyof typeof GROUPINGS;

function Tile({ box, id, active, onPick }: { box: Box; id: string; active: boolean; onPick(): void }): JSX.Element {
  const { node, caption, left, top, width, height } = box;
  const [name, size] = useMemo(() => [tileName(node), sizeOf(node)], [node]);
  const row = node.rows[0] as RequestRow;
  const unused = unusedShareOf(node);
  const saving = node.part?.wireBytes;
  const title = [
    name,
    node.kind === 'part' ? `${size} decoded` : size,
    unused !== undefined && `about ${Math.round(100 * unused)}% unused`,
    saving !== undefined && `dropping it saves ${formatBytes(saving)}`,
  ];
  const look = caption
    ? 'caption ellipsis'
    : node.kind === 'request' && row.transferBytes === null
      ? 'tile unknown'
      : 'tile';
  return (
    // biome-ignore lint/a11y/useKeyWithClickEvents lint/a11y/useFocusableInteractive: the list holds the focus and takes the keys.
    <div
      id={id}
      role="option"
      class={look}
      style={{
        left: `${left}px`,
        top: `${top}px`,
        width: `${width}px`,
        height: `${height}px`,
        '--color': typeColor(row.type),
        '--unused': `${100 * (unused ?? node.unusedAround ?? 0)}%`,
      }}
      title={title.filter(Boolean).join(', ')}
      aria-selected={active}
      data-opens={canOpen(node)}
      onClick={onPick}
    >
      {caption && (
        <>
          {name} <span class="muted">{size}</span>
        </>
      )}
      {!caption && width > 44 && height > 20 && <p class="ellipsis">{name}</p>}
      {!caption && width > 44 && height > 38 && <p class="ellipsis">{size}</p>}
    </div>
  );
}

/** Zooms from the types or owners to their files, and on to a file's packages and modules. */
export function Treemap({ rows, selected, onSelect }: Selection & { rows: RequestRow[] }): JSX.Element {
  const [grouping, setGrouping] = useState<Grouping>('By type');
  const [path, setPath] = useState<string[]>([]);
  /** The box that the keys or a click last chose. It counts only while the selection is the one that it left. */
  const [cursor, setCursor] = useState<{ path: string; selectedId: string | undefined }>();
  const area = useRef<HTMLDivElement>(null);
  const size = useSize(area);
  const root = useMemo(() => treeOf(rows, GROUPINGS[grouping]), [rows, grouping]);
  const trail = useMemo(() => follow(root, path), [root, path]);
  const parent = trail.at(-1) ?? root;
  const boxes = useMemo(() => layOutTreemap(parent, size), [parent, size]);
  const unknown = useMemo(() => rows.filter(({ transferBytes }) => transferBytes === null).length, [rows]);

  // A request that is selected in a list may lie outside what is zoomed in on.
  useLayoutEffect(() => {
    const depth = selected ? trail.findLastIndex((node) => node.rows.includes(selected)) : -1;
    if (depth >= 0 && depth < trail.length - 1) setPath(path.slice(0, depth));
  }, [selected?.id]);

  const pathTo = (box: Box): string[] => [...trail.slice(1).map(({ key }) => key), ...box.path];
  const holdsSelection = ({ node, caption }: Box): boolean =>
    selected !== undefined &&
    (caption ? node.kind === 'request' : node.kind !== 'part') &&
    node.rows.includes(selected);
  const chosen = cursor?.selectedId === selected?.id ? boxes.findIndex((box) => `${pathTo(box)}` === cursor?.path) : -1;
  const active = chosen < 0 ? boxes.findIndex(holdsSelection) : chosen;

  const choose = (box: Box): void => {
    const row = box.node.kind === 'group' ? selected : box.node.rows[0];
    setCursor({ path: `${pathTo(box)}`, selectedId: row?.id });
    if (row !== selected) onSelect(row);
  };
  /** A module has nothing inside, so a click on it opens what it is in. */
  const open = (box: Box): void => {
    if (canOpen(box.node)) setPath(pathTo(box));
    else if (box.node.kind === 'part') setPath(pathTo(box).slice(0, -1));
  };
  const zoomOutTo = (depth: number): void => {
    setPath(path.slice(0, depth));
    area.current?.querySelector<HTMLElement>('[role=listbox]')?.focus({ preventScroll: true });
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const [current, next] = [boxes[active], itemByKey(event, boxes, active)];
    if (next) choose(next);
    if (event.key === 'Enter' && current) open(current);
    if (event.key === 'Backspace') zoomOutTo(Math.max(0, trail.length - 2));
  };

  const notes = [
    boxes.some(({ node }) => node.kind === 'part') && 'Sizes inside a file are before compression.',
    boxes.some(({ node, caption }) => !caption && (unusedShareOf(node) ?? node.unusedAround)) && 'Grey is unused code.',
    unknown > 0 && `${formatWhole(unknown)} of unknown size: not to scale.`,
  ];
  return (
    <div class="treemap">
      <div class="row">
        <nav aria-label="Treemap level">
          {trail.map((node, depth) => (
            <button
              key={depth}
              type="button"
              class="ellipsis"
              aria-current={node === parent}
              onClick={() => zoomOutTo(depth)}
            >
              {tileName(node)}
            </button>
          ))}
        </nav>
        <span class="fine-print">{notes.filter(Boolean).join(' ')}</span>
        <Switch
          options={Object.keys(GROUPINGS) as Grouping[]}
          value={grouping}
          onChange={(next) => {
            setGrouping(next);
            setPath([]);
          }}
        />
      </div>
      <div ref={area} class="plot">
        {root.bytes === 0 && <p class="blank muted">No bytes are known to have crossed the network.</p>}
        {boxes.length > 0 && (
          <div
            role="listbox"
            aria-label="Treemap"
            aria-activedescendant={active < 0 ? undefined : `tile-${active}`}
            tabIndex={0}
            onKeyDown={onKeyDown}
          >
            {boxes.map((box, index) => (
              <Tile
                key={`${box.path}`}
                id={`tile-${index}`}
                box={box}
                active={index === active}
                onPick={() => {
                  choose(box);
                  open(box);
                }}
              />
            ))}
          </div>
        )}
      </div>
    </div>
  );
}
