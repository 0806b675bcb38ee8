import './standalone.css';
import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { routes } from '../../bridge/report-routes';
import { findingsOf } from '../../core/findings/findings';
import type { HtmlContent } from '../../core/formats/html-write';
import { plainText } from '../../core/formats/plain-text';
import { changeTables, pagesOf, type SiteTable, summaryTables } from '../../core/formats/site-tables';
import type { Report } from '../../core/report/report';
import { describeMethod, formatDate } from '../../core/report/words';
import { judgeSite, type PageRemark, type SiteVerdict } from '../../core/site/site-verdict';
import { Notice } from '../../ui/Notice';
import { ComparisonPage } from '../compare/ComparisonPage';
import { ReportView } from '../overview/ReportView';
import { PageHeading } from '../Page';
import { useFirst } from '../use-first';

interface Props {
  content: HtmlContent;
  verdict: SiteVerdict;
}

function Table({ table: { title, columns, rows, pages, footer } }: { table: SiteTable }): JSX.Element {
  const [shown, more] = useFirst(rows, pages ? 50 : 10);
  const classOf = (column: number): string => (columns[column]?.[1] === 'figures' ? 'number' : 'ellipsis');
  const linkOf = (row: number): string | undefined => {
    const page = pages?.[row];
    return page && (page.before ? routes.compare(page.before.id, page.report.id) : routes.report(page.report.id));
  };
  return (
    <section class="site-table" aria-label={title}>
      <h2>{title}</h2>
      <table>
        <thead>
          <tr>
            {columns.map(([heading, kind], i) => (
              <th key={heading} scope="col" class={`${classOf(i)} ${kind}`}>
                {heading || <span class="visually-hidden">Kind</span>}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {shown.map((cells, row) => (
            <tr key={row}>
              {cells.map((cell, i) => {
                const text = [cell].flat().join(', ');
                return (
                  <td key={i} class={classOf(i)} title={text}>
                    {i === 0 && pages ? <a href={linkOf(row)}>{text}</a> : text}
                  </td>
                );
              })}
            </tr>
          ))}
        </tbody>
      </table>
      {more}
      {footer && <p class="muted">{footer}</p>}
    </section>
  );
}

function Remarks({ remarks, all }: { remarks: PageRemark[]; all: number }): JSX.Element {
  const [shown, more] = useFirst(remarks, 10);
  return (
    <>
      {shown.map((remark) => {
        const { names, rest } = pagesOf(remark, all);
        return (
          <p key={remark.text}>
            {names.length > 0 && <strong>{`${names.join(', ')}${rest}: `}</strong>}
            {plainText(remark.text, 600)}
          </p>
        );
      })}
      {more}
    </>
  );
}

const pageCount = ({ reports, failures = [] }: HtmlContent): number => reports.length + failures.length;

function Verdict({ content, verdict: { tone, headline, problems } }: Props): JSX.Element {
  return (
    <Notice tone={tone}>
      <h2>{headline}</h2>
      <Remarks remarks={problems} all={pageCount(content)} />
    </Notice>
  );
}

function SiteSummary({ content, verdict }: Props): JSX.Element {
  const { changes, advice, notes } = verdict;
  const tables = useMemo(
    () => [...(changes ? changeTables(changes) : []), ...summaryTables(content.reports, verdict)],
    [content, verdict],
  );
  const [first] = content.reports;
  return (
    <>
      <PageHeading
        title={changes ? 'What changed' : 'Page weights'}
        subtitle={first && `${plainText(describeMethod(first))} · ${formatDate(first.startedAt)}`}
      />
      <Verdict content={content} verdict={verdict} />
      {advice && <p class="muted">{advice}</p>}
      {tables.map((table) => (
        <Table key={table.title} table={table} />
      ))}
      {notes.length > 0 && (
        <section class="stack" aria-label="Notes">
          <h2>Notes</h2>
          <Remarks remarks={notes} all={pageCount(content)} />
        </section>
      )}
    </>
  );
}

function PageReport({ report, verdict }: { report: Report; verdict: SiteVerdict }): JSX.Element {
  const findings = useMemo(() => findingsOf(report), [report]);
  const before = verdict.changes?.pages.find(({ after }) => after === report)?.before;
  const actions = before && (
    <a class="button" href={routes.compare(before.id, report.id)}>
      Compare with the baseline
    </a>
  );
  return (
    <ReportView report={report} findings={findings} budget={verdict.budgets.get(report) ?? null} actions={actions} />
  );
}

/** What the file opens on, with its name: its one report or comparison, or else the summary of its pages. */
function homeOf({ content, verdict }: Props): [name: string, view: JSX.Element] {
  const { reports, baseline, paired } = content;
  const only = pageCount(content) === 1 ? reports[0] : undefined;
  if (only && !baseline) return ['Report', <PageReport key="home" report={only} verdict={verdict} />];
  const before = paired ? baseline?.[0] : baseline?.length === 1 && verdict.changes?.pages[0]?.before;
  if (!only || !before) return ['All pages', <SiteSummary key="home" content={content} verdict={verdict} />];
  return [
    'Comparison',
    <>
      {!paired && verdict.tone !== 'plain' && <Verdict content={content} verdict={verdict} />}
      <ComparisonPage before={before} after={only} allowErrors={content.allowErrors} />
    </>,
  ];
}

/** An exported HTML file. Its routes are those of the extension's report page, so the same links work in both. */
export function Viewer({ content, route }: { content: HtmlContent; route: string }): JSX.Element {
  const verdict = useMemo(() => judgeSite(content), [content]);
  const [, place, ...ids] = route.split('/');
  const all = [...content.reports, ...(content.baseline ?? [])];
  const [first, second] = ids.map((wanted) => all.find(({ id }) => id === wanted));
  const [homeName, home] = homeOf({ content, verdict });
  const linked =
    (place === 'report' && first && <PageReport report={first} verdict={verdict} />) ||
    (place === 'compare' && first && second && (
      <ComparisonPage before={first} after={second} allowErrors={content.allowErrors} />
    ));
  return (
    <>
      <header class="top-bar">
        <strong>Weighbridge</strong>
        <nav aria-label="Sections">
          <a href="#/" aria-current={linked ? undefined : 'page'}>
            {homeName}
          </a>
        </nav>
      </header>
      <main key={route}>{linked || home}</main>
    </>
  );
}
