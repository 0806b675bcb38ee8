import { parseArgs } from 'node:util';
import { messageOf } from '../../core/errors';
import { parsePageUrl, parseSeconds } from '../arguments';
import { withSession } from '../browser/session';
import { type Command, EXIT, type ExitStatus } from '../command';
import { printable, printJson, warn } from '../terminal';
import { printReport } from '../weigh/print-report';
import { weighUrl } from '../weigh/weigh-url';

export const weigh: Command = {
  usage: `weighbridge weigh <url>... [options]

Loads each page once, with a cold cache, and reports what it downloaded.

  --live         use live mode, which gives a lower bound, in place of the debugger
  --warm         report a second visit
  --timeout s    give up on a page that has not settled (default 60)
  --json         print one JSON object for each page`,

  async run(args) {
    const { values, positionals } = parseArgs({
      args,
      allowPositionals: true,
      options: {
        live: { type: 'boolean', default: false },
        warm: { type: 'boolean', default: false },
        timeout: { type: 'string' },
        json: { type: 'boolean', default: false },
      },
    });
    if (positionals.length === 0) throw new Error('Name a page to weigh, as in: weighbridge weigh https://example.com');
    const { live, warm, json } = values;
    const timeoutMs = parseSeconds('timeout', values.timeout, 60);

    return withSession(async (session) => {
      let status: ExitStatus = EXIT.done;
      for (const text of positionals) {
        try {
          const report = await weighUrl(session, { url: parsePageUrl(text), live, warm, timeoutMs });
          if (json) printJson(report);
          else printReport(report);
          if (!report.partial) continue;
          status = EXIT.failed;
          warn(`weighbridge: ${printable(text)}: ${report.notices.map(({ message }) => message).join(' ')}`);
        } catch (error) {
          status = EXIT.failed;
          if (json) printJson({ url: text, mode: live ? 'live' : 'exact', error: { message: messageOf(error) } });
          warn(`weighbridge: ${printable(text)}: ${messageOf(error)}`);
        }
      }
      return status;
    });
  },
};
