import type { Budget } from '../weight/budget';
import type { Report } from '../weight/report';
import { plainText } from './plain-text';
import { withoutCredentials } from './safe-url';

/** The script that draws an exported file, as a path in the built extension. */
export const HTML_VIEWER_PATH = 'src/report/standalone/viewer.js';
/** The id of the element that holds the file's `HtmlContent` as JSON. */
export const HTML_CONTENT_ID = 'weighbridge-content';

/** A page, as it is and as it was. One with no `report` is missing since the baseline. */
export interface HtmlPage {
  report?: Report | undefined;
  baseline?: Report | undefined;
}

export interface HtmlContent {
  pages: HtmlPage[];
  budgets?: Budget[];
  /** Sentences for the top of the file, such as the verdict on growth or a page that could not be weighed. */
  notes?: { tone: 'plain' | 'good' | 'warn' | 'bad'; text: string }[];
}

/** Reports get new ids, since the viewer's links hold them and a file may be compared with itself. */
const sharedPages = (pages: HtmlPage[]): HtmlPage[] =>
  pages.map(({ report, baseline }, i) => ({
    report: report && { ...withoutCredentials(report), id: `${i + 1}` },
    baseline: baseline && { ...withoutCredentials(baseline), id: `${i + 1}-before` },
  }));

async function policyFor(script: string): Promise<string> {
  const digest = new Uint8Array(await crypto.subtle.digest('SHA-256', new TextEncoder().encode(script)));
  const hash = btoa(String.fromCharCode(...digest));
  return `default-src 'none'; script-src 'sha256-${hash}'; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'`;
}

function titleOf([first, ...others]: HtmlPage[]): string {
  const report = first?.report ?? first?.baseline;
  const title = others.length || !report ? 'Page weights' : plainText(report.title || report.url, 80);
  return title.replace(/[&<]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/**
 * One HTML file that needs nothing else. A page's text is only ever JSON in it, with no `<` that could end the element,
 * and the file's policy lets nothing but `viewer` run and nothing at all be fetched.
 */
export async function htmlPieces(content: HtmlContent, viewer: string): Promise<string[]> {
  // A parser ends a script at "</script", is misled by "<!--", and hashes the text with its line ends made "\n".
  const script = viewer.replace(/<(?=\/script|!--)/gi, '\\x3c').replace(/\r\n?/g, '\n');
  const { pages, ...rest } = content;
  const shared = sharedPages(pages);
  const json = (value: unknown): string => JSON.stringify(value).replaceAll('<', '\\u003c');
  return [
    `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${await policyFor(script)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${titleOf(shared)} · Weighbridge</title>
</head>
<body>
<noscript>This report is drawn by a script inside the file. Open it in a browser with JavaScript turned on.</noscript>
<script type="application/json" id="${HTML_CONTENT_ID}">`,
    json({ ...rest, pages: shared }),
    `</script>\n<script>${script}</script>\n</body>\n</html>\n`,
  ];
}
