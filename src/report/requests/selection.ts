import type { RequestRow } from '../../core/weight/report';

/** What the treemap, the waterfall and the table share. */
export interface Selection {
  selected: RequestRow | undefined;
  onSelect(row: RequestRow | undefined): void;
}

const STEPS = new Map([
  ['ArrowDown', 1],
  ['ArrowRight', 1],
  ['ArrowUp', -1],
  ['ArrowLeft', -1],
  ['PageDown', 12],
  ['PageUp', -12],
  ['End', Number.POSITIVE_INFINITY],
  ['Home', Number.NEGATIVE_INFINITY],
]);

/** A key handler that moves the selection along `rows`. */
export const selectByKey =
  (rows: readonly RequestRow[], { selected, onSelect }: Selection) =>
  (event: KeyboardEvent): void => {
    if (event.key === 'Escape') onSelect(undefined);
    const step = STEPS.get(event.key);
    if (step === undefined || event.altKey || event.metaKey) return;
    event.preventDefault();
    const index = (selected ? rows.indexOf(selected) : -1) + step;
    onSelect(rows[Math.max(0, Math.min(rows.length - 1, index))]);
  };
