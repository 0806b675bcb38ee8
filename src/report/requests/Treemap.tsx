import type { JSX } from 'preact';
import { useMemo, useRef, useState } from 'preact/hooks';
import { plainText } from '../../core/formats/plain-text';
import { formatCount } from '../../core/units';
import type { RequestRow } from '../../core/weight/report';
import { totalsOf } from '../../core/weight/totals';
import { formatSum, TYPE_LABELS } from '../../core/weight/words';
import { typeColor } from '../../ui/Swatch';
import { type Selection, selectByKey } from './selection';
import { shownName } from './shown-text';
import { type Box, layOutTreemap } from './treemap-layout';
import { useSize } from './use-size';

const GROUPINGS = {
  'By type': (row: RequestRow) => TYPE_LABELS[row.type],
  'By owner': (row: RequestRow) => plainText(row.owner) || 'No host',
};

function Tile({ box, index, selected, onSelect }: Selection & { box: Box; index: number }): JSX.Element | null {
  const [row] = box.rows;
  const size = useMemo(() => formatSum(totalsOf(box.rows)), [box]);
  if (!row) return null;
  const name = box.rows.length > 1 ? formatCount(box.rows.length, 'smaller request') : shownName(row);
  return (
    // biome-ignore lint/a11y/useKeyWithClickEvents lint/a11y/useFocusableInteractive: the list holds the focus and takes the keys.
    <div
      id={`tile-${index}`}
      role="option"
      class={row.transferBytes === null ? 'tile unknown' : 'tile'}
      style={{ ...box.place, '--color': typeColor(row.type) }}
      title={`${name}, ${size}`}
      aria-selected={selected !== undefined && box.rows.includes(selected)}
      onClick={() => onSelect(row)}
    >
      {box.roomy && <p class="ellipsis">{name}</p>}
      {box.roomy && Number.parseFloat(box.place.height) > 38 && <p class="ellipsis">{size}</p>}
    </div>
  );
}

export function Treemap({ rows, ...selection }: Selection & { rows: RequestRow[] }): JSX.Element {
  const [grouping, setGrouping] = useState<keyof typeof GROUPINGS>('By type');
  const area = useRef<HTMLDivElement>(null);
  const size = useSize(area);
  const { groups, tiles } = useMemo(() => layOutTreemap(rows, GROUPINGS[grouping], size), [rows, grouping, size]);
  const active = tiles.findIndex((tile) => selection.selected && tile.rows.includes(selection.selected));
  const unknown = useMemo(() => totalsOf(rows).unknownRequests, [rows]);
  return (
    <div class="chart">
      <div class="row">
        <h3>Treemap</h3>
        {unknown > 0 && <span class="fine-print">{unknown.toLocaleString('en')} of unknown size: not to scale</span>}
        <span class="switch">
          {(Object.keys(GROUPINGS) as (typeof grouping)[]).map((each) => (
            <button key={each} type="button" aria-pressed={each === grouping} onClick={() => setGrouping(each)}>
              {each}
            </button>
          ))}
        </span>
      </div>
      <div ref={area} class="plot">
        {groups.map(({ label, rows, place, roomy }) => (
          <p key={label} class="ellipsis caption" style={place} hidden={!roomy}>
            {label} <span class="muted">{formatSum(totalsOf(rows))}</span>
          </p>
        ))}
        {tiles.length === 0 ? (
          <p class="blank muted">No bytes are known to have crossed the network.</p>
        ) : (
          <div
            role="listbox"
            aria-label="Treemap"
            aria-activedescendant={active < 0 ? undefined : `tile-${active}`}
            tabIndex={0}
            onKeyDown={selectByKey(
              tiles.flatMap((tile) => tile.rows),
              selection,
            )}
          >
            {tiles.map((box, index) => (
              <Tile key={box.rows[0]?.id} box={box} index={index} {...selection} />
            ))}
          </div>
        )}
      </div>
    </div>
  );
}
