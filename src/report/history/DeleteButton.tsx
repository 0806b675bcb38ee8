import type { JSX } from 'preact';
import { useRef } from 'preact/hooks';
import type { HistoryEntry } from '../../core/comparison/history-entry';
import { formatCount } from '../../core/units';

interface Props {
  label: string;
  entries: HistoryEntry[];
  onConfirm(): void;
}

export function DeleteButton({ label, entries, onConfirm }: Props): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  const pinned = entries.filter((entry) => entry.pinned).length;
  const question = `Delete ${formatCount(entries.length, 'report')}?`;
  return (
    <>
      <button type="button" class="button" onClick={() => dialog.current?.showModal()}>
        {label}
      </button>
      <dialog ref={dialog} aria-label={question}>
        <form method="dialog" class="stack">
          <h2>{question}</h2>
          <p>
            {pinned > 0 && `That includes ${formatCount(pinned, 'pinned report')}. `}
            This cannot be undone.
          </p>
          <div class="row">
            <button type="submit" class="button">
              Cancel
            </button>
            <button type="submit" class="button primary" onClick={onConfirm}>
              Delete
            </button>
          </div>
        </form>
      </dialog>
    </>
  );
}
