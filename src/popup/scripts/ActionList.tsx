import type { JSX } from 'preact';
import { ACTION_NAMES, ACTIONS, type ActionName } from '../../core/scripts/actions';

interface Props {
  /** The action whose result is showing. */
  current: ActionName | null;
  onRun(action: ActionName): void;
}

export function ActionList({ current, onRun }: Props): JSX.Element {
  return (
    <div class="script-actions">
      {ACTION_NAMES.map((name) => (
        <button
          key={name}
          type="button"
          title={ACTIONS[name].description}
          aria-current={name === current}
          onClick={() => onRun(name)}
        >
          {ACTIONS[name].title}
        </button>
      ))}
    </div>
  );
}
