import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { routes } from '../bridge/report-routes';
import { readable } from '../core/report/request-query';
import { lazy } from '../ui/lazy';
import { ignoreRepeatedPresses } from '../ui/single-clicks';
import { BudgetsView } from './budgets/BudgetsView';
import { CompareView } from './compare/CompareView';
import { VisitsView } from './compare/VisitsView';
import { DropTarget, FileButton } from './FileInput';
import { HistoryView } from './history/HistoryView';
import { ImportStatus } from './import/ImportStatus';
import { REPORT_FILES, useImport } from './import/use-import';
import { SavedReport, TabReport } from './overview/ExtensionReport';

const TableView = lazy(async () => (await import('./table/TableView')).TableView);
const TrialView = lazy(async () => (await import('./trial/TrialView')).TrialView);

function viewOf(route: string, onImport: (files: File[]) => void): JSX.Element {
  const [, place, first = '', second = '', ...rest] = route.split('/');
  const opened = { finding: second, request: readable(rest.join('/')) };
  if (place === 'report') return <SavedReport id={first} place={opened} />;
  if (place === 'tab') return <TabReport tabId={Number(first)} place={opened} />;
  if (place === 'fixes') return <TrialView id={first} tabId={second ? Number(second) : undefined} />;
  if (place === 'compare') return <CompareView ids={[first, second]} />;
  if (place === 'visits') return <VisitsView tabId={Number(first)} />;
  if (place === 'table') return <TableView owner={first} />;
  if (place === 'budgets') return <BudgetsView />;
  return <HistoryView onImport={onImport} />;
}

export function ReportSections({ route }: { route: string }): JSX.Element {
  useEffect(ignoreRepeatedPresses, []);
  const importing = useImport();
  const here = route || routes.history;
  const link = (href: string, label: string): JSX.Element => (
    <a href={href} aria-current={here === href ? 'page' : undefined}>
      {label}
    </a>
  );
  return (
    <>
      <header class="top-bar">
        <img src="/icons/32.png" width="20" height="20" alt="" />
        <strong>Weighbridge</strong>
        <nav aria-label="Sections">
          {link(routes.history, 'History')}
          {link(routes.budgets, 'Budgets')}
        </nav>
        <FileButton label="Import HAR" accept={REPORT_FILES} multiple onFiles={importing.start} />
      </header>
      <main>
        <ImportStatus {...importing} />
        <div key={route} class="view">
          {viewOf(route, importing.start)}
        </div>
        {here !== routes.budgets && <DropTarget label="Drop to import" onFiles={importing.start} />}
      </main>
    </>
  );
}
