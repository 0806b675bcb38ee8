/** Which visit is recorded, by what, and for how long. The recording itself reads these. */
import { defineOption, onOrOff, seconds } from './define';

export const DEFAULT_TIMEOUT_SECONDS = 60;

export const live = defineOption({
  label: 'Live mode',
  help: 'Use live mode, which gives a lower bound, in place of the debugger.',
  only: 'command',
  schema: onOrOff,
});

export const warm = defineOption({
  label: 'Warm cache',
  help: 'Weigh a repeat visit, with the cache as a first visit left it.',
  schema: onOrOff,
});

export const keepRecording = defineOption({
  label: 'Keep recording',
  help: 'Scroll and click, then stop it yourself.',
  only: 'popup',
  schema: onOrOff,
  condition: { of: () => true, describe: () => 'stopped by hand' },
});

export const wait = defineOption({
  label: 'Wait',
  help: 'Stop this many seconds after the load event.',
  takes: 's',
  example: 'until quiet',
  schema: seconds('from 0'),
  condition: { of: (value) => value, describe: (kept) => `waited ${kept} s` },
});

export const timeout = defineOption({
  label: 'Timeout',
  help: `Give up after this many seconds (default ${DEFAULT_TIMEOUT_SECONDS}).`,
  takes: 's',
  example: String(DEFAULT_TIMEOUT_SECONDS),
  schema: seconds('above 0'),
});
