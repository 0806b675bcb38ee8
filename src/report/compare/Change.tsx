import './change.css';
import type { JSX } from 'preact';
import { formatBytes } from '../../core/units';
import type { Difference } from '../../core/weight/compare';

/** A change in bytes. One that rests on a lower bound is neither good nor bad news. */
export function Change({ bytes, uncertain }: Pick<Difference, 'bytes' | 'uncertain'>): JSX.Element {
  const text = `${bytes > 0 ? '+' : ''}${formatBytes(bytes)}`;
  if (uncertain) {
    return (
      <span class="doubt" title="Some sizes are not known, so the true change may differ">
        {bytes === 0 ? '?' : `${text} ?`}
      </span>
    );
  }
  return <span class={bytes === 0 ? 'muted' : bytes > 0 ? 'heavier' : 'lighter'}>{text}</span>;
}
