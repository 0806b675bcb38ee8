import { parseArgs } from 'node:util';
import { isLogOn } from '../../core/log';
import { parsePageUrl } from '../arguments';
import { launch } from '../browser/launch';
import { connect } from '../browser/session';
import { type Command, EXIT } from '../command';
import { warn } from '../terminal';

export const open: Command = {
  usage: `See what a page really downloads, and open up any of it.

  weighbridge [url]                        open a browser with the extension
  weighbridge weigh <url|file|folder>...   weigh pages or a built site, or read HAR files
  weighbridge fix <url|folder>... --out d  make the lighter files, and try them on the pages
  weighbridge compare <before> <after>     say what changed between two runs
  weighbridge run <url>                    run a script or a built-in action in a page
  weighbridge stream <task> <url|file>...  search, check, compare, read or save payloads

Add --help to a command for its options, and --json for one JSON object a line.
Exit status: 0 done, 1 the answer is no, 2 could not be done.`,

  async run(args) {
    const { positionals } = parseArgs({ args, allowPositionals: true });
    if (positionals.length > 1)
      throw new Error(`"${positionals[0]}" is not a command. Try weigh, fix, compare, run or stream.`);
    const url = positionals[0] && parsePageUrl(positionals[0]);
    const browser = await launch({ headless: false });
    try {
      const { call, sessionId } = await connect(browser);
      await call('open', { url });
      // That page passes the log on.
      if (!isLogOn()) await browser.protocol.send('Page.close', {}, sessionId);
    } catch (error) {
      await browser.close();
      throw error;
    }
    warn('The browser is open. Close it, or press Ctrl+C, to finish.');
    await browser.exited;
    return EXIT.done;
  },
};
