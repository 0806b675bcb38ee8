import { parseArgs } from 'node:util';
import { isOfTheRun, judgeSite, NOTHING_COMPARED } from '../../core/site/site-verdict';
import { formatCount } from '../../core/units';
import { type Command, EXIT, type ExitStatus, onInterrupt } from '../command';
import { namesFolder } from '../pages/page-list';
import { optionsFromFlags, recordingFlags, recordingHelp } from '../recording-options';
import { print, printable, printJson, warn } from '../terminal';
import { DEVICES_FLAG } from '../weigh/devices';
import { outputPaths } from '../weigh/output-files';
import { complainOf, printPage, remark, runProgressLine } from '../weigh/present';
import { printChanges, printNotes, printSummary } from '../weigh/print-site';
import { HELP_WIDTH, runFlags, runHelp, runOptionsFromFlags } from '../weigh/run-options';
import { weighPages } from '../weigh/weigh-pages';

/** Up to this many pages that were named one by one are printed in full. Others get a row in the summary. */
const MAX_PRINTED_PAGES = 10;

export const weigh: Command = {
  usage: `weighbridge weigh <url|file|folder>... [options]

Loads each page once, with a cold cache, and reports what it downloaded.
A folder is a built site: it is served on this machine, and its HTML pages are weighed.
A file is a HAR or a Weighbridge report, plain or gzipped; - is standard input.

Which pages:
${runHelp(['urls', 'sitemap', 'crawl', 'exclude', 'base', 'limit', 'shard', 'jobs'])}

Each visit:
${recordingHelp(HELP_WIDTH)}

Checks:
${runHelp(['budget', 'baseline', 'maxGrowth', 'allowErrors'])}

Output:
${runHelp(['markdown', 'html', 'har', 'csv', 'pdf', 'writeUrls', 'writeBudget', 'headroom'])}
${'  --json'.padEnd(HELP_WIDTH)}print one JSON object for each page`,

  async run(args) {
    const { values, positionals } = parseArgs({
      args,
      allowPositionals: true,
      options: { ...recordingFlags(), ...DEVICES_FLAG, ...runFlags(), json: { type: 'boolean', default: false } },
    });
    const options = { ...optionsFromFlags(values), ...runOptionsFromFlags(values) };
    const listed = options.urls !== undefined || options.sitemap !== undefined;
    if (positionals.length === 0 && !listed) {
      throw new Error('Name a page, a folder or a HAR file to weigh, as in: weighbridge weigh https://example.com');
    }
    const maxPrinted = listed || options.crawl || positionals.some(namesFolder) ? 1 : MAX_PRINTED_PAGES;
    const checked = options.budget !== undefined || options.maxGrowth !== undefined;
    const progress = runProgressLine();
    const statuses = new Set<ExitStatus>([EXIT.done]);

    const finished = { results: 0, of: 0, files: [] as string[] };
    onInterrupt(() => {
      const pages = finished.results > 0 ? `${finished.results} of ${formatCount(finished.of, 'page')}` : 'no page';
      const unwritten = outputPaths(options).filter((path) => !finished.files.includes(path));
      return `Finished ${pages}.${unwritten.length > 0 ? ` Not written: ${unwritten.join(', ')}.` : ''}`;
    });

    const run = await weighPages(positionals, options, {
      warn: remark,
      progress,
      wrote(path) {
        finished.files.push(path);
        warn(`Wrote ${printable(path)}`);
      },
      result(result, origin, count) {
        Object.assign(finished, { results: finished.results + 1, of: count });
        if (values.json) printJson(result);
        if ('error' in result) {
          remark(
            `${origin === 'file' ? '' : `${result.url}${result.device === 'mobile' ? ' (phone)' : ''}: `}${result.error.message}`,
          );
          // The failure that a file records was an earlier run's, but it leaves a check open.
          if (origin !== 'recorded-failure' || checked) statuses.add(EXIT.failed);
        } else {
          if (!values.json && count <= maxPrinted) printPage(result);
          statuses.add(complainOf(result, options.allowErrors));
        }
        progress();
      },
    });

    const { reports, failures, baseline, maxGrowth, lack } = run;
    const count = reports.length + failures.length;
    if (reports.length > 0 && (baseline || lack || (count > 1 && !values.json))) {
      const verdict = judgeSite(run);
      const { headline, advice, changes, looksBroken } = verdict;
      if (looksBroken && (baseline || checked)) statuses.add(EXIT.failed);
      if (values.json) {
        if (looksBroken && lack) remark(`${headline}.`);
        const missing = changes?.missing.map(({ name }) => name) ?? [];
        if (missing.length > 0) remark(`${formatCount(missing.length, 'missing page')}: ${missing.join(', ')}`);
        if (advice) remark(advice);
      } else {
        if (count > 1) printSummary(reports, verdict);
        printChanges(verdict);
        const notices = reports.flatMap((report) => report.notices);
        const shown = new Set(
          notices.flatMap(({ code, message }) => (count <= maxPrinted || isOfTheRun(code) ? message : [])),
        );
        printNotes(
          verdict.notes.filter(({ text }) => !shown.has(text)),
          count,
        );
        if (advice) print(advice);
        print(printable(`${headline}.`));
      }
      if (maxGrowth && changes?.pages.length === 0) {
        remark(`${NOTHING_COMPARED}. Pages are matched by their paths.`);
        statuses.add(EXIT.failed);
      }
    }
    return Math.max(...statuses) as ExitStatus;
  },
};
