import { flagOf } from '../../core/flags';
import type { Task, Transform } from '../../core/streams/define';
import type { Field } from '../../core/streams/fields';
import { TASKS, TRANSFORMS } from '../../core/streams/registry';
import { SIGN_IN_OPTIONS } from '../browser/sign-in';
import { recordingHelp } from '../recording-options';

const PLACEHOLDERS = { text: ' text', hex: ' hex', integer: ' n', flag: '' };

function optionLine([name, field]: [string, Field]): string {
  const value = field.kind === 'choice' ? ` ${field.choices.join('|')}` : PLACEHOLDERS[field.kind];
  return `    ${`--${flagOf(name)}${value}`.padEnd(22)}  ${field.help}`;
}

const section = (steps: Record<string, Task | Transform>): string =>
  Object.entries(steps)
    .flatMap(([name, { summary, fields }]) => [`  ${name}: ${summary}`, ...Object.entries(fields).map(optionLine)])
    .join('\n');

export const usage = `weighbridge stream <task>[,<task>...] <url|file>... [options]

Reads each source once, in constant memory. Tasks joined by commas share that read.

  --page url     open this page first, and stream from within it
  --via a,b      transforms to apply first, in order
  --out dir      where files are written; the current folder unless given
  --timeout s    stop after this long; records then answers with what it has read
  --json         one JSON object for each job
${recordingHelp(26, SIGN_IN_OPTIONS)}

Tasks
${section(TASKS)}

Transforms
${section(TRANSFORMS)}

Exit status: 0 done; 1 different, not found or not the expected checksum; 2 could not be done.`;
