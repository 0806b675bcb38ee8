import type { JSX } from 'preact';
import { useMemo, useRef } from 'preact/hooks';
import { formatDuration } from '../../core/units';
import type { RequestRow, ResourceType } from '../../core/weight/report';
import { sortRows } from '../../core/weight/request-query';
import { typeColor } from '../../ui/Swatch';
import { type Selection, selectByKey } from './selection';
import { shownName } from './shown-text';
import { type Placing, type Timeline, timelineOf } from './timeline';
import { useSize } from './use-size';

const MAX_LANE_HEIGHT = 16;
const TICKS = [0, 0.25, 0.5, 0.75, 1];

/** Two paths for each type, the whole request and its download. Bars of one type on one line of pixels are joined. */
function barsOf(rows: RequestRow[], timeline: Timeline, width: number, lane: number): JSX.Element[] {
  const types = new Map<ResourceType, Map<number, Placing>>();
  for (const [i, row] of rows.entries()) {
    const lines = types.get(row.type) ?? new Map<number, Placing>();
    const y = Math.round((i + 0.15) * lane);
    const own = timeline.place(row);
    const [start, firstByte, end] = lines.get(y) ?? own;
    types.set(row.type, lines.set(y, [start, Math.min(firstByte, own[1]), Math.max(end, own[2])]));
  }
  const thickness = Math.max(1, Math.round(lane * 0.7));
  const x = (fraction: number): number => Math.round(fraction * (width - 2));
  const pathOf = (lines: Map<number, Placing>, from: 0 | 1): string =>
    [...lines].map(([y, bar]) => `M${x(bar[from])} ${y}H${x(bar[2]) + 2}v${thickness}H${x(bar[from])}z`).join('');
  return [...types].map(([type, lines]) => (
    <g key={type} fill={typeColor(type)}>
      <path d={pathOf(lines, 0)} opacity="0.4" />
      <path d={pathOf(lines, 1)} />
    </g>
  ));
}

/** Every request at once, in the order of their start. */
export function Waterfall({ rows, ...selection }: Selection & { rows: RequestRow[] }): JSX.Element {
  const area = useRef<HTMLDivElement>(null);
  const [width, height] = useSize(area);
  const ordered = useMemo(() => sortRows(rows, { key: 'start', descending: false }), [rows]);
  const timeline = useMemo(() => timelineOf(rows), [rows]);
  const lane = Math.min(MAX_LANE_HEIGHT, height / rows.length);
  const bars = useMemo(() => barsOf(ordered, timeline, width, lane), [ordered, timeline, width, lane]);
  const { selected, onSelect } = selection;
  const index = selected ? ordered.indexOf(selected) : -1;
  const rowAt = ({ clientY }: MouseEvent): RequestRow | undefined =>
    ordered[Math.floor((clientY - (area.current?.getBoundingClientRect().top ?? 0)) / lane)];
  const showName = (event: MouseEvent): void => {
    const row = rowAt(event);
    area.current?.setAttribute('title', row ? shownName(row) : '');
  };
  return (
    <div class="chart">
      <div class="row">
        <h3>Waterfall</h3>
        <span class="fine-print">pale while waiting</span>
      </div>
      <div class="plot waterfall">
        <div class="fine-print" aria-hidden="true">
          {TICKS.map((tick) => (
            <span key={tick}>{formatDuration(Math.max(0, timeline.startMs + tick * timeline.spanMs))}</span>
          ))}
        </div>
        <div
          ref={area}
          role="slider"
          aria-label="Waterfall"
          aria-orientation="vertical"
          aria-valuemin={0}
          aria-valuemax={rows.length}
          aria-valuenow={index + 1}
          aria-valuetext={selected && index >= 0 ? shownName(selected) : 'No request selected'}
          tabIndex={0}
          onKeyDown={selectByKey(ordered, selection)}
          onClick={(event) => onSelect(rowAt(event))}
          onMouseMove={showName}
        >
          {index >= 0 && <div class="marker" style={{ top: `${index * lane}px`, height: `${Math.max(2, lane)}px` }} />}
          <svg aria-hidden="true">{bars}</svg>
        </div>
      </div>
    </div>
  );
}
