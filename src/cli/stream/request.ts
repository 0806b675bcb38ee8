import { accessSync, constants, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { flagOf } from '../../core/flags';
import type { RawOptions } from '../../core/streams/fields';
import { TASKS, TRANSFORMS } from '../../core/streams/registry';
import { urlSource } from '../../core/streams/source';
import { fieldsOf, type JobSpec, planJobs } from '../../core/streams/spec';
import { parsePageUrl, parseSeconds } from '../arguments';
import { SIGN_IN_OPTIONS, type SignInOptions, typedHeaders, withoutPassword } from '../browser/sign-in';
import { readSignIn, recordingFlags } from '../recording-options';

export interface StreamRequest {
  /** The `name` of a file source is its absolute path. */
  spec: JobSpec;
  page: string | undefined;
  out: string;
  timeoutMs: number | undefined;
  json: boolean;
  /** The web addresses as they were typed, passwords included, and the rest of the way into their sites. */
  addresses: string[];
  signIn: SignInOptions;
}

const EVERY_FIELD = Object.entries(fieldsOf({ via: Object.keys(TRANSFORMS), tasks: Object.keys(TASKS) }));

const FLAGS: Record<string, { type: 'string' | 'boolean'; multiple?: boolean }> = {
  ...recordingFlags(SIGN_IN_OPTIONS),
  ...Object.fromEntries(
    EVERY_FIELD.map(([name, { kind }]) => [flagOf(name), { type: kind === 'flag' ? 'boolean' : 'string' }]),
  ),
  page: { type: 'string' },
  via: { type: 'string', multiple: true },
  out: { type: 'string' },
  timeout: { type: 'string' },
  json: { type: 'boolean' },
};

const names = (list = ''): string[] =>
  list
    .toLowerCase()
    .split(/[\s,+]+/)
    .filter(Boolean);

/** Joins each flag to its value, so that a value may start with a dash, as text to find often does. */
function joinValues(args: string[]): string[] {
  const rest = [...args];
  const isFlag = (word = ''): boolean => word.startsWith('--') && Object.hasOwn(FLAGS, word.slice(2));
  const joined: string[] = [];
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    const takesNext = isFlag(word) && FLAGS[word.slice(2)]?.type === 'string' && rest.length > 0 && !isFlag(rest[0]);
    joined.push(takesNext ? `${word}=${rest.shift()}` : word);
  }
  return joined;
}

function sourceOf(word: string): JobSpec['sources'][number] {
  if (/^([a-z][a-z\d+.-]+:\/\/|data:|blob:)/i.test(word) && !word.startsWith('file:'))
    return urlSource(withoutPassword(word));
  return { name: word.startsWith('file:') ? fileURLToPath(word) : resolve(word), version: null, blob: null };
}

/** Why a path cannot be streamed, or `null` if it can. */
export function fileProblem(path: string): string | null {
  try {
    const stats = statSync(path);
    accessSync(path, constants.R_OK);
    return stats.isFile() ? null : `${path} is ${stats.isDirectory() ? 'a folder' : 'a pipe or device'}. Give a file.`;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EACCES'
      ? `${path} may not be read. Check its permissions.`
      : `There is no file ${path}. A web address must start with http:// or https://.`;
  }
}

/** Reads and checks the command line, before any browser is started. */
export async function parseRequest(args: string[]): Promise<StreamRequest> {
  const { values, positionals } = parseArgs({ args: joinValues(args), options: FLAGS, allowPositionals: true });
  const text = (flag: string): string | undefined => values[flag] as string | undefined;
  const [taskList, ...words] = positionals;
  if (!taskList) throw new Error(`Name a task: ${Object.keys(TASKS).join(', ')}. Add --help to see their options.`);
  const steps = { tasks: names(taskList), via: names(String(values.via ?? '')) };
  const fields = fieldsOf(steps);
  const options: RawOptions = {};
  for (const [name] of EVERY_FIELD) {
    const value = values[flagOf(name)];
    if (value === undefined) continue;
    if (!fields[name])
      throw new Error(`--${flagOf(name)} is not an option of ${[...steps.via, ...steps.tasks].join(' or ')}.`);
    // An unset shell variable must not turn a check off.
    if (value === '') throw new Error(`--${flagOf(name)} is empty. Give it a value, or leave it out.`);
    options[name] = value as string | boolean;
  }
  if (fields.png && values.out) options.png = true;
  const spec = { ...steps, options, sources: words.map(sourceOf) };
  planJobs(spec);
  const page = values.page === undefined ? undefined : parsePageUrl(String(values.page));
  const addresses = words.filter((word) => /^(http|ws)s?:\/\//i.test(word)).concat(page ?? []);
  const signIn = await readSignIn(values);
  const needsHeader = (address: string): boolean =>
    typedHeaders(signIn).length > 0 || withoutPassword(address) !== address;
  if (addresses.some((address) => /^ws/i.test(address) && needsHeader(address))) {
    throw new Error('Chrome sends no added header or password with a WebSocket. Sign in with --cookie instead.');
  }
  return {
    spec,
    page: page && withoutPassword(page),
    addresses,
    signIn,
    out: resolve(text('out') ?? '.'),
    timeoutMs: values.timeout === undefined ? undefined : parseSeconds('timeout', text('timeout'), 0),
    json: values.json === true,
  };
}
