import type { Report } from '../report/report';
import type { SiteRun } from '../site/site-verdict';
import { runWithoutCredentials } from '../site/site-verdict';
import { plainText } from './plain-text';

/** The script that draws an exported file, as a path in the built extension. */
export const HTML_VIEWER_PATH = 'src/report/standalone/viewer.js';
/** The id of the element that holds the file's `HtmlContent` as JSON. */
export const HTML_CONTENT_ID = 'weighbridge-content';

export interface HtmlContent extends SiteRun {
  /** The one report is to be compared with the one in `baseline`, whatever their addresses. */
  paired?: true;
}

/** Reports get new ids, since the viewer's links hold them and a file may be compared with itself. */
function fitToShare(content: HtmlContent): HtmlContent {
  const { reports, baseline, ...rest } = runWithoutCredentials(content);
  return {
    ...rest,
    reports: reports.map((report, i) => ({ ...report, id: `${i + 1}` })),
    baseline: baseline?.map((report, i) => ({ ...report, id: `before-${i + 1}` })),
  };
}

async function policyFor(script: string): Promise<string> {
  const digest = new Uint8Array(await crypto.subtle.digest('SHA-256', new TextEncoder().encode(script)));
  const hash = btoa(String.fromCharCode(...digest));
  return `default-src 'none'; script-src 'sha256-${hash}'; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'`;
}

function titleOf([report, ...others]: Report[]): string {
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
  const shared = fitToShare(content);
  return [
    `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${await policyFor(script)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${titleOf(shared.reports)} · Weighbridge</title>
</head>
<body>
<noscript>This report is drawn by a script inside the file. Open it in a browser with JavaScript turned on.</noscript>
<script type="application/json" id="${HTML_CONTENT_ID}">`,
    JSON.stringify(shared).replaceAll('<', '\\u003c'),
    `</script>\n<script>${script}</script>\n</body>\n</html>\n`,
  ];
}
