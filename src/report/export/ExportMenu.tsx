import type { JSX } from 'preact';
import type { BudgetResult } from '../../core/weight/budget';
import type { Report } from '../../core/weight/report';
import type { Attempt } from '../../ui/use-attempt';
import { EXPORTS } from './exports';

interface Props {
  report: Report;
  budget: BudgetResult | null;
  attempt: Attempt;
}

export function ExportMenu({ report, budget, attempt }: Props): JSX.Element {
  return (
    <>
      <button type="button" class="button primary" popovertarget="exports">
        Export
      </button>
      <div id="exports" class="menu" popover="auto">
        {EXPORTS.map(({ label, hint, run }) => (
          <button
            key={label}
            type="button"
            popovertarget="exports"
            popovertargetaction="hide"
            onClick={() => attempt(() => run(report, budget))}
          >
            {label} <span class="muted">{hint}</span>
          </button>
        ))}
      </div>
    </>
  );
}
