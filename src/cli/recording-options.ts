// The command's side of the recording options: their flags, their help, and the files that they name.
import { readFile, stat } from 'node:fs/promises';
import { messageOf } from '../core/errors';
import { flagOf } from '../core/flags';
import {
  chosenOptions,
  type GivenOptions,
  type OptionName,
  optionsOfferedBy,
  parseRecordingOptions,
} from '../core/options/registry';
import { decodeSource } from '../core/scripts/snippet-file';
import { SIGN_IN_OPTIONS, type SignInOptions } from './browser/sign-in';
import { listMaps } from './weigh/hidden-maps';

const MAX_FILE_BYTES = 50_000_000;
const MAX_NAMED_PATH = 255;

async function readText(path: string): Promise<string> {
  if ((await stat(path)).size > MAX_FILE_BYTES) throw new Error('It is larger than the limit of 50 MB.');
  return decodeSource(await readFile(path));
}

type Flags = Record<string, { type: 'boolean' | 'string'; multiple: boolean }>;

const OFFERED = optionsOfferedBy('command');
const pick = (names?: readonly OptionName[]): typeof OFFERED =>
  OFFERED.filter(([name]) => names?.includes(name) ?? true);

/** For `parseArgs`. `names` picks some of the options. */
export const recordingFlags = (names?: readonly OptionName[]): Flags =>
  Object.fromEntries(
    pick(names).map(([name, { takes, repeatable = false }]) => [
      flagOf(name),
      { type: takes ? 'string' : 'boolean', multiple: repeatable },
    ]),
  );

/** One line for each flag, with the help starting in the column `width`. */
export const recordingHelp = (width: number, names?: readonly OptionName[]): string =>
  pick(names)
    .map(
      ([name, { takes = '', help }]) =>
        `${`  --${flagOf(name)} ${takes}`.padEnd(width - 1)} ${help.charAt(0).toLowerCase()}${help.slice(1, -1)}`,
    )
    .join('\n');

/** The recording options among what `parseArgs` found. */
export const optionsFromFlags = (values: Record<string, unknown>): GivenOptions =>
  Object.fromEntries(OFFERED.flatMap(([name]) => (flagOf(name) in values ? [[name, values[flagOf(name)]]] : [])));

/** Reads the files that options name, and checks all options. The flags and the library both come through here. */
export async function readOptions(given: GivenOptions, onRead?: (path: string) => void): Promise<GivenOptions> {
  const reading = chosenOptions(given).map(async ([name, { readFiles }, value]) => {
    function read(path: string): Promise<string> {
      onRead?.(path);
      return readText(path).catch((error: unknown) => {
        // What a file would hold may have been given in place of its name.
        if (/[{}\n"=]/.test(path) || path.length > MAX_NAMED_PATH)
          throw new Error(`--${flagOf(name)} could not read its file. Give the file’s path, and not its text.`);
        const missing = (error as NodeJS.ErrnoException).code === 'ENOENT';
        throw new Error(
          `--${flagOf(name)} could not read ${path}. ${missing ? 'There is no such file.' : messageOf(error)}`,
        );
      });
    }
    const withFiles = (typed: unknown): unknown =>
      readFiles && typeof typed === 'string' ? readFiles(typed, read) : typed;
    return [name, await (Array.isArray(value) ? Promise.all(value.map(withFiles)) : withFiles(value))];
  });
  const options: GivenOptions = Object.fromEntries(await Promise.all(reading));
  const { maps } = parseRecordingOptions(options);
  if (maps === undefined) return options;
  await listMaps(maps);
  return { ...options, inspect: true };
}

/** For `run` and `stream`, which share only these options with `weigh`. */
export async function readSignIn(values: Record<string, unknown>): Promise<SignInOptions> {
  const flags = SIGN_IN_OPTIONS.map(flagOf).map((flag) => [flag, values[flag]]);
  return parseRecordingOptions(await readOptions(optionsFromFlags(Object.fromEntries(flags))));
}
