import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { formatWhole } from '../core/units';

const MORE = 200;

/** The first items of a list that may be very long, and a button that adds to them while any are left. */
export function useFirst<Item>(items: readonly Item[], count: number): [Item[], JSX.Element | null] {
  const [limit, setLimit] = useState(count);
  const more = (
    <button type="button" class="button small quiet" onClick={() => setLimit(limit + MORE)}>
      Show more ({formatWhole(items.length - limit)} left)
    </button>
  );
  return [items.slice(0, limit), items.length > limit ? more : null];
}
