// --verbose: the log of the command and of its browsers, on standard error.
import { isLogOn, type LogLine, setLogWriter } from '../core/log';
import { logFormatter } from '../core/log-text';
import { warn } from './terminal';

export const VERBOSE_HELP = 'Add --verbose for a log of what happened, on standard error.';
/** Taking out a shorter value, such as a cookie of "1", would garble every line. */
const MIN_SECRET_LENGTH = 4;

const secrets = new Set<string>();
const format = logFormatter(performance.timeOrigin, secrets);

export function printLogLine(line: LogLine): void {
  const text = format(line);
  if (text) warn(text);
}

/** Keeps these values out of the log, also where only a word of one shows, or where an address holds it. */
export function keepOutOfLog(values: () => readonly string[]): void {
  if (!isLogOn()) return;
  const words = values().flatMap((value) => [value, ...(value.match(/[\w.~+=-]{8,}/g) ?? [])]);
  for (const word of words.filter(({ length }) => length >= MIN_SECRET_LENGTH)) {
    secrets.add(word).add(encodeURIComponent(word.toWellFormed()));
  }
}

/** Turns the log on if the arguments ask for it, and answers with the others. */
export function takeVerboseFlag(args: readonly string[]): string[] {
  const end = args.includes('--') ? args.indexOf('--') : args.length;
  const others = args.filter((arg, i) => i > end || arg !== '--verbose');
  if (others.length < args.length) {
    setLogWriter((topic, message) => printLogLine({ at: Date.now(), context: 'command', topic, message }));
  }
  return others;
}
