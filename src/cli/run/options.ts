import { readFile, stat } from 'node:fs/promises';
import { parseArgs } from 'node:util';
import type { RunInput } from '../../command-page/run';
import { messageOf } from '../../core/errors';
import { ACTION_NAMES } from '../../core/scripts/actions';
import { MAX_CODE_LENGTH, WORLDS } from '../../core/scripts/snippet';
import { decodeSource } from '../../core/scripts/snippet-file';
import { DEFAULT_TIMEOUT_MS, type Script } from '../../script-runner/types';
import { parsePageUrl, parseSeconds } from '../arguments';
import { SIGN_IN_OPTIONS, type SignInOptions } from '../browser/sign-in';
import { readSignIn, recordingFlags } from '../recording-options';

const OPTIONS = {
  ...recordingFlags(SIGN_IN_OPTIONS),
  eval: { type: 'string' },
  file: { type: 'string' },
  action: { type: 'string' },
  world: { type: 'string' },
  'all-frames': { type: 'boolean', default: false },
  timeout: { type: 'string' },
  json: { type: 'boolean', default: false },
} as const;

function choose<Name extends string>(option: string, text: string, names: readonly Name[]): Name {
  const name = names.find((each) => each === text.toLowerCase());
  if (!name) throw new Error(`--${option} takes one of ${names.join(', ')}; not "${text}".`);
  return name;
}

async function readCode(path: string): Promise<string> {
  try {
    if ((await stat(path)).size > MAX_CODE_LENGTH * 4)
      throw new Error('A snippet can have at most 1,000,000 characters.');
    return decodeSource(await readFile(path));
  } catch (error) {
    const missing = (error as NodeJS.ErrnoException).code === 'ENOENT';
    throw new Error(`Cannot read ${path}. ${missing ? 'There is no such file.' : messageOf(error)}`);
  }
}

/** Joins `--eval` to its code, which `parseArgs` would take for an option if it began with a minus. */
function joinCode(args: string[]): string[] {
  const at = args.indexOf('--eval');
  return at >= 0 && /^-(?!-)/.test(args[at + 1] ?? '') ? args.toSpliced(at, 2, `--eval=${args[at + 1]}`) : args;
}

export async function parseRunRequest(args: string[]): Promise<RunInput & { json: boolean; signIn: SignInOptions }> {
  const { values, positionals } = parseArgs({ args: joinCode(args), options: OPTIONS, allowPositionals: true });
  const [address, ...extra] = positionals;
  if (!address || extra.length)
    throw new Error('Give one address, as in: weighbridge run example.com --eval document.title');
  if ([values.eval, values.file, values.action].filter((given) => given !== undefined).length !== 1) {
    throw new Error('Give exactly one of --eval, --file and --action.');
  }
  const world = values.world === undefined ? undefined : choose('world', values.world, WORLDS);
  const allFrames = values['all-frames'];
  if (world === 'worker' && allFrames) throw new Error('A worker runs outside the page, so leave out --all-frames.');
  let script: Script;
  if (values.action === undefined) {
    script = { code: values.eval ?? (await readCode(values.file ?? '')), world: world ?? 'main' };
    if (!script.code.trim()) throw new Error('The script is empty. Give it an expression or a function body.');
  } else {
    if (world && world !== 'isolated')
      throw new Error('An action always runs in an isolated world, so leave out --world.');
    script = { action: choose('action', values.action, ACTION_NAMES) };
  }
  const timeoutMs = parseSeconds('timeout', values.timeout, DEFAULT_TIMEOUT_MS / 1000);
  return {
    url: parsePageUrl(address),
    script,
    allFrames,
    timeoutMs,
    json: values.json,
    signIn: await readSignIn(values),
  };
}
