import { expect, test } from 'vitest';
import { parseRequest } from '../../../src/cli/stream/request';

test.each([
  [[], 'Name a task'],
  [['unzip', 'local.bin'], 'There is no task "unzip"'],
  [['hash'], 'Give an address or a file'],
  [['hash', 'local.bin', '--text', 'a'], '--text is not an option of hash'],
  [['hash', 'local.bin', '--expect', ''], '--expect is empty'],
  [['hash', 'local.bin', '--via', 'aes-ctr'], '(--key) is missing'],
  [['compare', 'local.bin'], 'takes two sources'],
])('stream %j is refused with its cause', (args, cause) => expect(parseRequest(args)).rejects.toThrow(cause));
