import { expect, test } from 'vitest';
import { parseRunRequest } from '../../../src/cli/run/options';

test.each([
  [[], 'exactly one of'],
  [['--eval', '1', '--action', 'dom'], 'exactly one of'],
  [['--eval', ' '], 'is empty'],
  [['--action', 'weight'], 'oversized-images'],
  [['--eval', '1', '--world', 'moon'], 'main, isolated, worker'],
  [['--eval', '1', '--world', 'worker', '--all-frames'], 'leave out --all-frames'],
  [['--eval', '1', '--timeout', '0'], 'seconds above 0'],
  [['--file', 'missing.js'], 'no such file'],
])('run %j is refused with its cause', (args, cause) =>
  expect(parseRunRequest(['localhost', ...args])).rejects.toThrow(cause),
);
