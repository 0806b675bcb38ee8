import type { JSX } from 'preact';
import { useContext, useMemo } from 'preact/hooks';
import { plainText } from '../../core/formats/plain-text';
import type { Inspection } from '../../core/report/inspection';
import type { Report, RequestRow } from '../../core/report/report';
import { heaviestFirst } from '../../core/report/summary';
import { formatCount, formatWhole } from '../../core/units';
import { Extension } from '../extension-parts';
import { RequestName } from '../requests/RequestGrid';
import { useFirst } from '../use-first';

const INVITATION =
  'Inspect to measure each saving and look inside the files. This fetches the page’s GET requests again.';

function describeBodies({ bodies, recorded, total }: Inspection): string {
  if (bodies === 'recorded') return '';
  const which = recorded === undefined ? 'They were' : `${formatWhole(total - recorded)} came later and had to be`;
  return `${which} fetched again, and may differ from what the page received.`;
}

function describe({ state, done, total, skipped }: Inspection): string {
  const progress = `${formatWhole(done)} of ${formatCount(total, 'response')}`;
  return {
    running: `Inspecting, largest first: ${progress}.`,
    done: `Inspected ${skipped ? `${formatWhole(Math.max(0, total - skipped))} of ` : ''}${formatCount(total, 'response')}.`,
    cancelled: `The inspection of ${formatCount(total, 'response')} was cancelled. What it had measured is kept.`,
    interrupted: `The inspection was cut short after ${progress}.`,
  }[state];
}

/** How far the look inside the responses has come, and what it left out. */
export function InspectionStatus({ report, onOpen }: { report: Report; onOpen(row: RequestRow): void }): JSX.Element {
  const extension = useContext(Extension);
  const { inspection } = report;
  const skipped = useMemo(() => heaviestFirst(report.requests.filter((row) => row.skipped)), [report]);
  const [shown, more] = useFirst(skipped, 20);
  return (
    <section class="inspection" aria-label="Inspection">
      <div class="row">
        <p>{inspection ? `${describe(inspection)} ${describeBodies(inspection)}` : INVITATION}</p>
        {extension && <extension.InspectButton />}
      </div>
      {inspection?.state === 'running' && (
        <progress aria-label="Inspecting" value={inspection.done} max={inspection.total} />
      )}
      {skipped.length > 0 && (
        <details>
          <summary>{formatWhole(skipped.length)} skipped</summary>
          <ul class="choices">
            {shown.map((row) => (
              <li key={row.id}>
                <button type="button" onClick={() => onOpen(row)}>
                  <span class="ellipsis">
                    <RequestName row={row} />
                  </span>
                  <span class="muted">{plainText(row.skipped?.message ?? '')}</span>
                </button>
              </li>
            ))}
          </ul>
          {more}
        </details>
      )}
    </section>
  );
}
