import type { JSX } from 'preact';
import { setPinned } from '../../bridge/history';
import type { HistoryEntry } from '../../core/weight/history-entry';
import type { Attempt } from '../../ui/use-attempt';

interface Props {
  entry: HistoryEntry;
  attempt: Attempt;
  look: string;
}

export function PinButton({ entry: { id, pinned }, attempt, look }: Props): JSX.Element {
  return (
    <button
      type="button"
      class={look}
      title="A pinned report is never dropped to make room"
      onClick={() => attempt(() => setPinned(id, !pinned))}
    >
      {pinned ? 'Unpin' : 'Pin'}
    </button>
  );
}
