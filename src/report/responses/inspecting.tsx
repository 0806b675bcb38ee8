/** Starting an inspection, and the parts that depend on the responses that it holds in memory. */
import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { allowSourceMap, cancelInspection, isHeld, startInspection, supplySourceMap } from '../../bridge/inspection';
import { laterRequests } from '../../core/inspect/responses';
import type { RequestRow } from '../../core/report/report';
import { formatWhole } from '../../core/units';
import { EmptyState } from '../../ui/EmptyState';
import { useLoaded } from '../../ui/report/use-loaded';
import { useAttempt } from '../../ui/use-attempt';
import { Facts, KeptHeaders } from '../detail/Facts';
import { FileButton } from '../FileInput';
import { shownUrl } from '../requests/shown-text';
import { useResponse, useShownReport } from './shown-report';

/** Whether the report's responses are in memory, or `undefined` until that is known. */
export function useHeld(): boolean | undefined {
  const { report } = useShownReport();
  return useLoaded(() => isHeld(report.id), [report]).value;
}

/** Nothing without a tab, or when there is nothing left to inspect. */
export function InspectButton(): JSX.Element | null {
  const { report, tabId, reload } = useShownReport();
  const [attempt, outcome] = useAttempt();
  const held = useHeld();
  const state = report.inspection?.state;
  const later = useMemo(() => laterRequests(report).length, [report]);
  const isComplete = state === 'done' && held !== false;
  if (tabId === undefined || (isComplete && !(held && later))) return null;
  const label = isComplete ? `Inspect ${formatWhole(later)} more` : state ? 'Inspect again' : 'Inspect';
  const start = async (): Promise<void> => {
    // The tab may have gone on to another page, which is not the one to inspect.
    await reload();
    await startInspection(tabId);
  };
  return (
    <>
      <button
        type="button"
        class="button small"
        onClick={() => attempt(state === 'running' ? () => cancelInspection(tabId) : start)}
      >
        {state === 'running' ? 'Cancel' : label}
      </button>
      {outcome}
    </>
  );
}

export function NotInMemory(): JSX.Element {
  const { report, tabId } = useShownReport();
  const held = useHeld();
  if (report.inspection?.state === 'running') {
    return <EmptyState title="Not inspected yet" text="The largest files come first. This fills in by itself." />;
  }
  if (held && report.inspection?.state === 'done') {
    const text = 'This response came after the inspection. Inspecting it fetches it again.';
    return (
      <EmptyState title="Not inspected" text={text}>
        <InspectButton />
      </EmptyState>
    );
  }
  const text =
    tabId === undefined
      ? 'A report keeps only figures. To read the responses, open the page and weigh it from the popup.'
      : 'Inspecting fetches this page’s GET requests again, and holds them in memory until the tab leaves the page.';
  return (
    <EmptyState title="Not in memory" text={text}>
      <InspectButton />
    </EmptyState>
  );
}

export function Headers({ row }: { row: RequestRow }): JSX.Element | null {
  const { value: response, error } = useResponse(row);
  if (response === undefined && !error) return null;
  if (!response?.headers.length) return <KeptHeaders row={row} />;
  return (
    <div class="stack">
      <Facts facts={response.headers.map(([name, value]) => [name, value || '(empty)'])} />
      <p class="fine-print">
        All response headers but cookies and credentials
        {response.refetched && ', as sent when the file was fetched again'}.
      </p>
    </div>
  );
}

export function MapChoices({ row }: { row: RequestRow }): JSX.Element | null {
  const { report, reload } = useShownReport();
  const [attempt, outcome] = useAttempt();
  const [busy, setBusy] = useState(false);
  const held = useHeld();
  if (!held)
    return held === false ? <p class="fine-print">A map can be added while the inspected page is open.</p> : null;
  if (busy) return <progress aria-label="Reading the source map" />;
  const use = async (work: Promise<void>): Promise<void> => {
    setBusy(true);
    await attempt(() => work.then(reload));
    setBusy(false);
  };
  const elsewhere = row.sourceMap?.state === 'elsewhere' && row.sourceMap.url;
  return (
    <>
      {elsewhere && <p class="mono">{shownUrl(elsewhere)}</p>}
      <div class="row">
        {elsewhere && (
          <button type="button" class="button primary" onClick={() => use(allowSourceMap(report.id, row.id))}>
            Allow this map
          </button>
        )}
        <FileButton
          label="Pick the map file"
          accept=".map,.json"
          onFiles={([file]) => file && use(supplySourceMap(report.id, row.id, file))}
        />
      </div>
      {outcome}
    </>
  );
}
