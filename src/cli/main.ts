#!/usr/bin/env node
import { constants } from 'node:os';
import { version } from '../../package.json' with { type: 'json' };
import { messageOf } from '../core/errors';
import { log } from '../core/log';
import { withoutSecrets } from '../core/report/safe-url';
import { refuseSplitSecrets } from './arguments';
import { type Command, EXIT, type ExitStatus, interruptionText } from './command';
import { onOutputFailure, print, printable, warn } from './terminal';
import { takeVerboseFlag, VERBOSE_HELP } from './verbose';

const COMMANDS = new Map<string, () => Promise<Command>>([
  ['weigh', async () => (await import('./commands/weigh')).weigh],
  ['fix', async () => (await import('./commands/fix')).fix],
  ['compare', async () => (await import('./commands/compare')).compare],
  ['run', async () => (await import('./commands/run')).run],
  ['stream', async () => (await import('./commands/stream')).stream],
]);

async function main(args: string[]): Promise<ExitStatus> {
  if (args[0] === '--version') {
    print(version);
    return EXIT.done;
  }
  const named = COMMANDS.get(args[0] ?? '');
  const command = named ? await named() : (await import('./commands/open')).open;
  if (args.includes('--help') || args.includes('-h')) {
    print(`${command.usage}\n\n${VERBOSE_HELP}`);
    return EXIT.done;
  }
  refuseSplitSecrets(args);
  log(
    'phase',
    `Weighbridge ${version} runs ${named ? args[0] : 'open'} on Node ${process.version}, ${process.platform}`,
  );
  return command.run(named ? args.slice(1) : args);
}

// Exiting, unlike dying of the signal, lets the browsers and their profiles be removed.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
  process.on(signal, () => {
    // After a hang-up there is no terminal to write to.
    if (signal !== 'SIGHUP') warn(printable(`weighbridge: ${interruptionText()}`));
    process.exit(128 + constants.signals[signal]);
  });
}

onOutputFailure((error) => {
  const cause = error.code === 'ENOSPC' ? 'The disk is full. Free some space.' : error.message;
  warn(`weighbridge: Cannot write to standard output, so the result is cut short. ${cause}`);
  process.exit(EXIT.failed);
});

process.exitCode = await main(takeVerboseFlag(process.argv.slice(2))).catch((error: unknown) => {
  const { code = '' } = error as NodeJS.ErrnoException;
  const cause = withoutSecrets(messageOf(error));
  // An unknown flag may have its value stuck to it.
  const refusal = cause.split('. ')[0]?.replace(/^(Unknown option '[\w-]*)[^\w'-].*/s, "$1…'");
  warn(
    `weighbridge: ${String(code).startsWith('ERR_PARSE_ARGS') ? `${refusal}. Add --help to see the options.` : cause}`,
  );
  return EXIT.failed;
});
