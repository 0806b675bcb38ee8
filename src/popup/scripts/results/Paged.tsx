import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';

const PAGE = 100;

interface Props {
  total: number;
  /** Draws the first `count`. */
  children(count: number): ComponentChildren;
}

/** Keeps a result of a million members from becoming a million elements. */
export function Paged({ total, children }: Props): JSX.Element {
  const [count, setCount] = useState(PAGE);
  return (
    <>
      {children(count)}
      {total > count && (
        <button type="button" class="button quiet small" onClick={() => setCount(count + 5 * PAGE)}>
          Show more ({(total - count).toLocaleString('en')} left)
        </button>
      )}
    </>
  );
}
