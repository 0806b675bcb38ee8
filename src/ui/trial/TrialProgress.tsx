import '../progress-line.css';
import type { JSX } from 'preact';
import type { TrialStatus } from '../../bridge/messages/trial';
import { formatWhole } from '../../core/units';

const PHASES: Record<TrialStatus['phase'], string> = {
  making: 'Making the lighter files',
  trying: 'Trying them on the page, in a window of their own',
  searching: 'The page changed. Looking for the fix that did it',
};

interface Props {
  /** Absent while the page is being weighed first. */
  status?: TrialStatus | undefined;
  onCancel?(): void;
}

export function TrialProgress({ status, onCancel }: Props): JSX.Element {
  const counted = status?.phase === 'making' && status.done < status.total ? status : undefined;
  return (
    <div class="progress-line">
      <label>
        <span>
          {status ? PHASES[status.phase] : 'Weighing the page exactly'}{' '}
          {counted && <span class="muted">{`${formatWhole(counted.done)} of ${formatWhole(counted.total)}`}</span>}
        </span>
        <progress key={Boolean(counted)} {...(counted && { max: counted.total, value: counted.done })} />
      </label>
      {onCancel && (
        <button type="button" class="button quiet small" onClick={onCancel}>
          Cancel
        </button>
      )}
    </div>
  );
}
