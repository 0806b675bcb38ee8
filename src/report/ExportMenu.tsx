import type { JSX } from 'preact';
import { type Budget, type BudgetResult, budgetsFor, deviceOf } from '../core/budgets/budget';
import { harPieces } from '../core/formats/har-write';
import { HTML_VIEWER_PATH, type HtmlContent, htmlPieces } from '../core/formats/html-write';
import { markdownOf } from '../core/formats/markdown-write';
import { exportName } from '../core/formats/plain-text';
import { csvPieces } from '../core/formats/requests-csv';
import { comparisonMarkdown } from '../core/formats/site-markdown';
import { type ExportSummary, summaryOf } from '../core/formats/summary';
import type { Report } from '../core/report/report';
import { withoutCredentials } from '../core/report/safe-url';
import { pngOf, textPainter } from '../ui/report/canvas-sheet';
import { saveFile } from '../ui/save-file';
import type { Attempt } from '../ui/use-attempt';

/** `run` answers with a confirmation where the browser shows none of its own. */
type ExportChoice = [label: string, hint: string, run: () => Promise<string | undefined>];
type Parts = Iterable<BlobPart>;

const download =
  (name: string, type: string, content: () => Parts | Promise<Parts>) => async (): Promise<undefined> => {
    saveFile(name, new Blob([...(await content())], { type }));
  };

const copy =
  (what: string, type: string, content: () => string | Promise<string | Blob>) => async (): Promise<string> => {
    // The item gets a promise, so that the click's permission to write holds while the content is made.
    const made = Promise.resolve().then<string | Blob>(content);
    await navigator.clipboard.write([new ClipboardItem({ [type]: made })]).catch((error: Error) => {
      throw new Error(`The clipboard refused the ${what} (${error.message}). Click in this page and try again.`);
    });
    return `Copied the ${what} to the clipboard.`;
  };

const copyDiagnostics = (report: Report) => async (): Promise<string> => {
  const made = import('./diagnostics').then(({ diagnosticsOf }) => diagnosticsOf(report));
  const copied = await copy('diagnostics', 'text/plain', async () => (await made).text)();
  if ((await made).hasLog) return copied;
  return `${copied} To add a log of each phase and error, keep this tab open, make the fault happen again, and copy once more here.`;
};

/** The exports that a report and a comparison both have. */
function forSharing(name: string, content: HtmlContent, markdown: () => string): ExportChoice[] {
  const html = async (): Promise<Parts> => htmlPieces(content, await (await fetch(`/${HTML_VIEWER_PATH}`)).text());
  return [
    ['HTML', 'Opens with no extension', download(`${name}.html`, 'text/html', html)],
    ['Markdown', 'The summary as a file', download(`${name}.md`, 'text/markdown', () => [markdown()])],
    ['Copy as Markdown', 'For a pull request', copy('summary', 'text/plain', markdown)],
  ];
}

export function reportExports(original: Report, budget: BudgetResult | null, budgets: Budget[]): ExportChoice[] {
  const name = exportName(original);
  const report = (): Report => withoutCredentials(original);
  const summary = (): ExportSummary => summaryOf(report(), budget);
  const pdf = async (): Promise<Parts> => {
    const { pdfOf } = await import('../core/formats/pdf-write');
    return [await pdfOf([summary()], textPainter)];
  };
  // The user's other budgets are none of the reader's business.
  const applied = budgetsFor(budgets, original.url, deviceOf(original));
  return [
    ...forSharing(name, { reports: [original], budgets: applied }, () => markdownOf(summary())),
    ['Copy as image', 'For a chat', copy('image', 'image/png', () => pngOf(summary()))],
    ['PDF', 'A one-page summary', download(`${name}.pdf`, 'application/pdf', pdf)],
    ['HAR', 'For other tools', download(`${name}.har`, 'application/har+json', () => harPieces([report()]))],
    ['JSON', 'The whole report', download(`${name}.json`, 'application/json', () => [JSON.stringify(report())])],
    ['CSV', 'A row for each request', download(`${name}.csv`, 'text/csv', () => csvPieces([report()]))],
    ['Copy diagnostics', 'For a bug report', copyDiagnostics(original)],
  ];
}

export const comparisonExports = (before: Report, after: Report): ExportChoice[] =>
  forSharing(`${exportName(after)}-comparison`, { reports: [after], baseline: [before], paired: true }, () =>
    comparisonMarkdown(withoutCredentials(before), withoutCredentials(after)),
  );

export function ExportMenu({ exports, attempt }: { exports: ExportChoice[]; attempt: Attempt }): JSX.Element {
  return (
    <>
      <button type="button" class="button" popovertarget="exports">
        Export
      </button>
      <div id="exports" class="menu" popover="auto">
        {exports.map(([label, hint, run]) => (
          <button
            key={label}
            type="button"
            popovertarget="exports"
            popovertargetaction="hide"
            onClick={() => attempt(run)}
          >
            {label} <span class="muted">{hint}</span>
          </button>
        ))}
      </div>
    </>
  );
}
