import '../../ui/progress-line.css';
import type { JSX } from 'preact';
import { cancelInspection } from '../../bridge/inspection';
import type { Inspection } from '../../core/report/inspection';
import { formatCount, formatWhole } from '../../core/units';

interface Props {
  tabId: number;
  inspection: Inspection;
  attempt(work: Promise<unknown>): void;
}

export function InspectionProgress({ tabId, inspection: { done, total }, attempt }: Props): JSX.Element {
  return (
    <div class="progress-line">
      <label>
        <span>
          Inspecting <span class="muted">{`${formatWhole(done)} of ${formatCount(total, 'file')}`}</span>
        </span>
        <progress max={total} value={done} />
      </label>
      <button type="button" class="button quiet small" onClick={() => attempt(cancelInspection(tabId))}>
        Cancel
      </button>
    </div>
  );
}
