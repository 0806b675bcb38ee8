import type { JSX } from 'preact';
import { useCallback, useEffect, useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { DELAY_LABELS, type Delay, delaysIn } from '../../core/report/paint-path';
import type { Report, RequestRow } from '../../core/report/report';
import { sortRows } from '../../core/report/request-query';
import { MOMENT_LABELS, MOMENTS, type Moment } from '../../core/report/timing';
import { formatRowSize } from '../../core/report/words';
import { formatDuration } from '../../core/units';
import { typeColor } from '../../ui/Swatch';
import { RequestGrid, RequestName, type Selection } from './RequestGrid';
import { endOf, firstByteOf, gapsOf, type Timeline, ticksOf, timelineOf } from './timeline';
import { useSize } from './use-size';

const MAX_ZOOM = 64;
/** Room after the last bar, for its label. */
const END_MARGIN = 140;

const percent = (fraction: number): string => `${100 * fraction}%`;

type Milestone = { moment: Moment; ms: number };

/** A prerendered page's times count from its opening, which has no known place among its requests. */
function milestonesOf({ timing, notices }: Report): Milestone[] {
  if (!timing || notices.some(({ code }) => code === 'prerendered')) return [];
  const times = timing.reported ?? timing;
  return MOMENTS.flatMap((moment) => (times[moment] === null ? [] : { moment, ms: times[moment] }));
}

function Bar({ row, timeline: { at }, delay }: { row: RequestRow; timeline: Timeline; delay?: Delay }): JSX.Element {
  const [start, firstByte, end] = [at(row.startMs), at(firstByteOf(row)), at(endOf(row))];
  const took = row.durationMs === null ? 'not finished' : formatDuration(row.durationMs);
  const label = `Starts at ${formatDuration(row.startMs)}, ${took}, ${formatRowSize(row)}${delay ? `, ${DELAY_LABELS[delay]}` : ''}`;
  const style = {
    marginLeft: percent(start),
    width: percent(end - start),
    '--waiting': percent((firstByte - start) / (end - start || 1)),
    '--color': typeColor(row.type),
  };
  return (
    <span class="bar" style={style} role="img" aria-label={label} title={label}>
      <span>
        {row.durationMs === null ? '' : took}
        {delay && <b class="tag">{DELAY_LABELS[delay]}</b>}
      </span>
    </span>
  );
}

/** Lines and closed pauses hang down from the header, behind the bars. */
function Axis({
  timeline,
  width,
  milestones,
}: {
  timeline: Timeline;
  width: number;
  milestones: Milestone[];
}): JSX.Element {
  return useMemo(
    () => (
      <div class="axis" aria-hidden="true">
        {gapsOf(timeline).map(({ from, to, ms }) => (
          <span
            key={from}
            class="gap"
            style={{ left: percent(from), width: percent(to - from) }}
            title={`${formatDuration(ms)} with no requests`}
          />
        ))}
        {ticksOf(timeline, width).map(({ at, label }) => (
          <span key={at} class="tick" style={{ left: percent(at) }}>
            {label}
          </span>
        ))}
        {milestones.map(({ moment, ms }) => (
          <span key={moment} class="moment" data-moment={moment} style={{ left: percent(timeline.at(ms)) }} />
        ))}
      </div>
    ),
    [timeline, width, milestones],
  );
}

/** The requests in the order of their start. Zooming widens the time column, which then scrolls sideways. */
export function Waterfall({
  report,
  rows,
  ...selection
}: Selection & { report: Report; rows: RequestRow[] }): JSX.Element {
  const ordered = useMemo(() => sortRows(rows, { key: 'start', descending: false }), [rows]);
  const milestones = useMemo(() => milestonesOf(report), [report]);
  const delayOf = useMemo(() => delaysIn(report), [report]);
  const timeline = useMemo(
    () =>
      timelineOf(
        ordered,
        milestones.map(({ ms }) => ms),
      ),
    [ordered, milestones],
  );
  const scroller = useRef<HTMLDivElement>(null);
  const [width, height] = useSize(scroller);
  const nameWidth = Math.round(Math.min(260, width * 0.35));
  const fitted = Math.max(1, width - nameWidth - END_MARGIN);
  /** `fixed` is the moment that stays in place, and `x` the pixel of the time column where it does. */
  const [{ zoom, fixed, x }, setView] = useState({ zoom: 1, fixed: 0, x: 0 });

  const zoomBy = (factor: number, pointerX?: number): void => {
    const scrolled = scroller.current?.scrollLeft ?? 0;
    const selectedX = selection.selected && timeline.at(selection.selected.startMs) * fitted * zoom - scrolled;
    const around = pointerX ?? selectedX ?? 0;
    setView({
      zoom: Math.max(1, Math.min(MAX_ZOOM, zoom * factor)),
      fixed: (scrolled + around) / (fitted * zoom),
      x: pointerX ?? Math.max(0, Math.min(around, fitted / 2)),
    });
  };
  useLayoutEffect(() => scroller.current?.scrollTo({ left: fixed * fitted * zoom - x }), [zoom]);
  useEffect(() => {
    const element = scroller.current;
    // A pinch on a touchpad arrives as a wheel event with Ctrl held.
    const onWheel = (event: WheelEvent): void => {
      if (!element || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      const pointerX = event.clientX - element.getBoundingClientRect().left - nameWidth;
      zoomBy(2 ** Math.max(-1, Math.min(1, -event.deltaY / 100)), Math.max(0, pointerX));
    };
    element?.addEventListener('wheel', onWheel, { passive: false });
    return () => element?.removeEventListener('wheel', onWheel);
  });
  const onKeyDown = ({ key, ctrlKey, metaKey }: KeyboardEvent): void => {
    if (!ctrlKey && !metaKey && ['+', '=', '-'].includes(key)) zoomBy(key === '-' ? 0.5 : 2);
  };

  const cells = useCallback(
    (row: RequestRow) => (
      <>
        <td class="ellipsis name">
          <RequestName row={row} />
        </td>
        <td class="lane">
          <Bar row={row} timeline={timeline} delay={delayOf(row)} />
        </td>
      </>
    ),
    [timeline, delayOf],
  );
  const header = (
    <>
      <th scope="col" class="name">
        Name
      </th>
      <th scope="col" class="lane">
        <span class="visually-hidden">Time</span>
        <Axis timeline={timeline} width={fitted * zoom} milestones={milestones} />
      </th>
    </>
  );
  const style = {
    '--name-width': `${nameWidth}px`,
    '--lane-width': `${fitted * zoom}px`,
    '--end-margin': `${END_MARGIN}px`,
    '--grid-height': `${height}px`,
  };
  return (
    <div class="with-footer" style={style}>
      <RequestGrid
        label="Waterfall"
        class="waterfall"
        rows={ordered}
        order={rows.length}
        {...{ header, cells, onKeyDown, scroller }}
        {...selection}
      />
      <div class="row fine-print">
        <span>
          {milestones.map(({ moment, ms }) => (
            <span key={moment} class="moment-key" data-moment={moment}>
              {MOMENT_LABELS[moment]} {formatDuration(ms)}
            </span>
          ))}
          {milestones.length > 0 && report.timing?.reported && 'In this load. '}
          Pale while waiting.{timeline.stretches.length > 1 && ' Hatched pauses are closed up.'}
        </span>
        <button type="button" class="button small" data-repeats disabled={zoom === 1} onClick={() => zoomBy(0.5)}>
          Zoom out
        </button>
        <button type="button" class="button small" data-repeats disabled={zoom === MAX_ZOOM} onClick={() => zoomBy(2)}>
          Zoom in
        </button>
      </div>
    </div>
  );
}
