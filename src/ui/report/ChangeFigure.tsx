import './change.css';
import type { JSX } from 'preact';
import { describeBroken } from '../../core/comparison/broken';
import type { SizeChange } from '../../core/comparison/compare';
import { formatChange } from '../../core/comparison/compare';

interface Props extends SizeChange {
  /** The change may not come from the page, so it is neither red nor green. */
  neutral?: boolean;
  /** Why the page looks broken. That is then said in place of a figure, which would read as good news. */
  broken?: string[];
}

/** A change in bytes. One that rests on a lower bound is neither good nor bad news. */
export function ChangeFigure({ neutral, broken = [], ...change }: Props): JSX.Element {
  if (broken.length > 0) {
    return (
      <span class="uncertain" title={describeBroken(broken)}>
        Looks broken
      </span>
    );
  }
  const { bytes, uncertain, withinNoise } = change;
  const direction = neutral ? undefined : bytes > 0 ? 'heavier' : 'lighter';
  return (
    <span
      class={uncertain ? 'uncertain' : withinNoise ? 'muted' : direction}
      title={uncertain ? 'Some sizes are not known, so the true change may differ' : undefined}
    >
      {formatChange(change)}
    </span>
  );
}
