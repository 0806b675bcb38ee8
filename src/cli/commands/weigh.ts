import { parseArgs } from 'node:util';
import { messageOf } from '../../core/errors';
import type { Report } from '../../core/weight/report';
import { parsePageUrl } from '../arguments';
import { type Session, withSession } from '../browser/session';
import { type Command, EXIT, type ExitStatus } from '../command';
import { optionsFromFlags, readOptions, recordingFlags, recordingHelp } from '../recording-options';
import { printable, printJson, showProgress, warn } from '../terminal';
import { loadBudgets, namesFile, weighFile } from '../weigh/input-files';
import { checkOutputs, wantsFiles, writeOutputs } from '../weigh/output-files';
import { present } from '../weigh/present';
import { weighUrl } from '../weigh/weigh-url';

export const weigh: Command = {
  usage: `weighbridge weigh <url|file>... [options]

Loads each page once, with a cold cache, and reports what it downloaded.
A file is a HAR or a Weighbridge report, plain or gzipped; - is standard input.

${recordingHelp(17)}
  --budget f     check a Lighthouse budget.json: exit 1 if over, 2 if not known
  --har f        write every page to a HAR file
  --csv f        write every request to a CSV file
  --pdf f        write a one-page summary of each page
  --json         print one JSON object for each page`,

  async run(args) {
    const { values, positionals } = parseArgs({
      args,
      allowPositionals: true,
      options: {
        ...recordingFlags(),
        budget: { type: 'string' },
        har: { type: 'string' },
        csv: { type: 'string' },
        pdf: { type: 'string' },
        json: { type: 'boolean', default: false },
      },
    });
    if (positionals.length === 0) {
      throw new Error('Name a page or a HAR file to weigh, as in: weighbridge weigh https://example.com');
    }
    const { json } = values;
    const options = await readOptions(optionsFromFlags(values));
    const budgets = values.budget === undefined ? undefined : await loadBudgets(values.budget);
    const files = positionals.filter(namesFile);
    checkOutputs(values, files.concat(values.budget ?? []));

    const kept: Report[] = [];
    let status: ExitStatus = EXIT.done;
    async function weighAll(session?: Session): Promise<void> {
      for (const text of positionals) {
        const isPage = session && !files.includes(text);
        try {
          const reports = isPage
            ? [
                await weighUrl(session, parsePageUrl(text), options, (visit) =>
                  showProgress(`Weighing ${text}${visit === 'warm' ? ', second visit' : ''}`),
                ),
              ]
            : await weighFile(text);
          for (const report of reports) {
            status = Math.max(status, present(report, budgets, json)) as ExitStatus;
            if (wantsFiles(values)) kept.push(report);
          }
        } catch (error) {
          status = EXIT.failed;
          const mode = !isPage ? 'imported' : options.live ? 'live' : 'exact';
          if (json) printJson({ url: text, mode, error: { message: messageOf(error) } });
          warn(printable(`weighbridge: ${isPage ? `${text}: ` : ''}${messageOf(error)}`));
        }
      }
    }

    await (files.length === positionals.length ? weighAll() : withSession(weighAll));
    if (kept.length > 0) await writeOutputs(values, kept, budgets ?? []);
    return status;
  },
};
