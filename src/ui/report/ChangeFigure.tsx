import './change.css';
import type { JSX } from 'preact';
import type { SizeChange } from '../../core/weight/compare';
import { formatChange } from '../../core/weight/words';

/** A change in bytes. One that rests on a lower bound is neither good nor bad news. */
export function ChangeFigure(change: SizeChange): JSX.Element {
  const { bytes, uncertain, withinNoise } = change;
  return (
    <span
      class={uncertain ? 'uncertain' : withinNoise ? 'muted' : bytes > 0 ? 'heavier' : 'lighter'}
      title={uncertain ? 'Some sizes are not known, so the true change may differ' : undefined}
    >
      {formatChange(change)}
    </span>
  );
}
