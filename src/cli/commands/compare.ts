import { parseArgs } from 'node:util';
import { deviceOf } from '../../core/budgets/budget';
import { askedUrl } from '../../core/report/wrong-page';
import { pageIdentity, pathOf } from '../../core/site/site';
import { judgeSite } from '../../core/site/site-verdict';
import { type Command, EXIT } from '../command';
import { print, printable, printJson, warn } from '../terminal';
import { loadBaseline } from '../weigh/baseline';
import { lackIn, type ReportFile, readReportFile, reportFilesIn, withoutEmptyShards } from '../weigh/input-files';
import { checkOutputs, writeOutputs } from '../weigh/output-files';
import { comparedPages } from '../weigh/page-result';
import { remark } from '../weigh/present';
import { printChanges, printNotes } from '../weigh/print-site';
import { HELP_WIDTH, parseMaxGrowth, runFlags, runHelp, runOptionsFromFlags } from '../weigh/run-options';

const OPTIONS = ['maxGrowth', 'allowErrors', 'markdown', 'html'] as const;

/** Shards share no page. Files that do are likely of both sides, as from `compare old-*.jsonl new-*.jsonl`. */
async function readLaterSide(paths: string[]): Promise<ReportFile & { lack: string | null }> {
  const files = [];
  const holders = new Map<string, string>();
  for (const path of withoutEmptyShards(paths, remark)) {
    const file = await readReportFile(path);
    for (const report of file.reports) {
      const page = `${deviceOf(report)} ${pageIdentity(report)}`;
      const holder = holders.get(page) ?? path;
      if (holder !== path) {
        const advice = 'Only the first name is the earlier side: to give it several files, put them in a folder.';
        throw new Error(
          printable(`Both ${holder} and ${path} hold the page ${report.test ?? pathOf(askedUrl(report))}. ${advice}`),
        );
      }
      holders.set(page, path);
    }
    files.push(file);
  }
  return {
    reports: files.flatMap(({ reports }) => reports),
    failures: files.flatMap(({ failures }) => failures),
    lack: lackIn(files, paths),
  };
}

export const compare: Command = {
  usage: `weighbridge compare <before> <after>... [options]

Says what changed between two runs, with no browser. Pages are matched by their paths.
Each side is a HAR file, the output of weigh --json, or a folder of such files.
Further names are further shards of the later side.

${runHelp(OPTIONS)}
${'  --json'.padEnd(HELP_WIDTH)}print one JSON object for each page`,

  async run(args) {
    const { values, positionals } = parseArgs({
      args,
      allowPositionals: true,
      options: { ...runFlags(OPTIONS), json: { type: 'boolean', default: false } },
    });
    const [before, ...after] = positionals;
    if (before === undefined || after.length === 0) {
      throw new Error('Name the earlier and the later reports, as in: weighbridge compare main.jsonl branch.jsonl');
    }
    if (positionals.some((text) => /^https?:\/\//i.test(text))) {
      throw new Error(
        'compare reads files. To compare a page with one, use: weighbridge weigh <url> --baseline <file>',
      );
    }
    if (before === '-' && after.includes('-')) throw new Error('Standard input (-) can be read only once.');
    const options = runOptionsFromFlags(values);
    const maxGrowth = parseMaxGrowth(options.maxGrowth);
    await checkOutputs(options, reportFilesIn(positionals));
    const earlier = await loadBaseline([before], { warn: remark });
    const run = {
      ...(await readLaterSide(reportFilesIn(after))),
      ...earlier,
      maxGrowth,
      allowErrors: options.allowErrors,
    };

    const verdict = judgeSite(run);
    const { headline, problems, notes, advice, changes, looksBroken } = verdict;
    if (values.json) {
      for (const line of changes ? comparedPages(changes, run) : []) printJson(line);
      for (const { url, device, message } of run.failures)
        printJson({ url, device, status: 'failed', error: { message } });
      if (advice) remark(advice);
      if (looksBroken && run.lack) remark(`${headline}.`);
    } else {
      print(`${printable(headline)}.\n`);
      printChanges(verdict);
      printNotes(notes, run.reports.length);
      if (advice) print(advice);
    }
    for (const { pages, text } of problems) for (const page of pages) remark(`${page}: ${text}`);
    await writeOutputs(options, run, { warn: remark, wrote: (path) => warn(`Wrote ${printable(path)}`) });

    if (looksBroken) return EXIT.failed;
    if (!maxGrowth) return EXIT.done;
    const verdicts = changes?.pages.map(({ growth }) => growth?.verdict) ?? [];
    if (verdicts.length === 0) remark('No page is on both sides, so growth is not known.');
    if (verdicts.length === 0 || verdicts.includes('unknown') || run.failures.length > 0) return EXIT.failed;
    return verdicts.includes('over') ? EXIT.no : EXIT.done;
  },
};
