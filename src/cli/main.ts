#!/usr/bin/env node
import { constants } from 'node:os';
import { version } from '../../package.json' with { type: 'json' };
import { messageOf } from '../core/errors';
import { type Command, EXIT, type ExitStatus } from './command';
import { print, warn } from './terminal';

const COMMANDS = new Map<string, () => Promise<Command>>([
  ['weigh', async () => (await import('./commands/weigh')).weigh],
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
    print(command.usage);
    return EXIT.done;
  }
  return command.run(named ? args.slice(1) : args);
}

// Exiting, unlike dying of the signal, lets the browsers and their profiles be removed.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
  process.on(signal, () => process.exit(128 + constants.signals[signal]));
}

// A reader such as `head` may close the pipe early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

process.exitCode = await main(process.argv.slice(2)).catch((error: unknown) => {
  const badArguments = String((error as NodeJS.ErrnoException).code).startsWith('ERR_PARSE_ARGS');
  const cause = messageOf(error);
  warn(`weighbridge: ${badArguments ? `${cause.split('. ')[0]}. Add --help to see the options.` : cause}`);
  return EXIT.failed;
});
