import type { RunInput } from '../../command-page/run';
import { messageOf } from '../../core/errors';
import { ACTION_NAMES, ACTIONS } from '../../core/scripts/actions';
import { compile } from '../../core/scripts/compile';
import { type ErrorValue, errorValue } from '../../core/values/value';
import { SIGN_IN_OPTIONS, type SignInOptions, withoutPassword } from '../browser/sign-in';
import { withSignedInSession } from '../browser/sign-in-flags';
import { type Command, EXIT } from '../command';
import { recordingHelp } from '../recording-options';
import { parseRunRequest } from '../run/options';
import { type Printed, printLine, printReadable } from '../run/output';
import { printable, showProgress, table, warn } from '../terminal';

async function resultsOf({ url, ...rest }: RunInput, signIn: SignInOptions): Promise<Printed[]> {
  const input = { url: withoutPassword(url), ...rest };
  const failure = (error: ErrorValue): Printed[] => [
    { frameId: 0, url: input.url, ending: { ok: false, error }, logs: [] },
  ];
  // A syntax error needs no browser.
  const compiled = 'code' in input.script ? compile(input.script.code) : null;
  if (compiled && !compiled.ok) return failure(compiled.error);
  showProgress(`Opening ${input.url}`);
  return withSignedInSession([url], signIn, (session) =>
    session.call('run', input, (update) =>
      'remark' in update ? warn(printable(update.remark)) : showProgress(update.progress),
    ),
  ).catch((error: unknown) => failure(errorValue('UnavailableError', messageOf(error))));
}

export const run: Command = {
  usage: `weighbridge run <url> (--eval code | --file f | --action name) [options]

Loads a page and runs a script in it. The code is the body of an async function, or a lone expression.

  --world main|isolated|worker  the page's own world (the default), an isolated one, or a worker with no page
  --all-frames                  run in every frame
  --timeout s                   seconds that the script may take (30)
  --json                        one JSON object for each frame
${recordingHelp(32, SIGN_IN_OPTIONS)}

Actions:
${table(ACTION_NAMES.map((name) => [name, ACTIONS[name].description]))}

In scope: sleep(ms), waitFor(selector), pool(items, limit, fn), progress(done, total), signal.
Exit status: 0 done, 1 the script failed in some frame, 2 it could not be run.`,

  async run(args) {
    const { json, signIn, ...input } = await parseRunRequest(args);
    const results = await resultsOf(input, signIn);
    const isAction = 'action' in input.script;
    for (const result of results) {
      if (json) printLine(result, isAction);
      else printReadable(result, isAction, results.length > 1);
    }
    const top = results[0]?.ending;
    if (top && !top.ok && top.error.name === 'UnavailableError' && !top.error.stack) {
      if (json) warn(`weighbridge: ${top.error.message}`);
      return EXIT.failed;
    }
    return results.every(({ ending }) => ending.ok) ? EXIT.done : EXIT.no;
  },
};
