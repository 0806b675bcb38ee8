import * as v from 'valibot';
import { flagOf } from '../flags';
import { block } from './block';
import type { Option } from './define';
import { GATHERER_OPTIONS } from './gatherers';
import { maps } from './maps';
import { override } from './override';
import { device, viewport } from './screen';
import { cookie, header, insecure, storageState } from './sign-in';
import { step } from './step';
import { network, runs } from './timing';
import { keepRecording, live, timeout, wait, warm } from './visit';

/** Every recording option, in the order of the popup and of `--help`. A gatherer that is optional brings its own. */
const DECLARED = {
  live,
  warm,
  keepRecording,
  ...GATHERER_OPTIONS,
  maps,
  device,
  network,
  runs,
  viewport,
  block,
  override,
  step,
  wait,
  timeout,
  header,
  cookie,
  storageState,
  insecure,
};

type Declared = typeof DECLARED;
export type OptionName = keyof Declared;

/** Options as a user gives them: typed after a flag or in the popup, or passed to the library. */
export type GivenOptions = { [Name in OptionName]?: v.InferInput<Declared[Name]['schema']> };
/** The same once they are checked. */
export type RecordingOptions = { [Name in OptionName]?: v.InferOutput<Declared[Name]['schema']> };

export const OPTIONS = Object.entries(DECLARED) as [OptionName, Option][];

export const optionsOfferedBy = (place: 'command' | 'popup'): [OptionName, Option][] =>
  OPTIONS.filter(([, { only }]) => (only ?? place) === place);

/** The options that were given, with their values. A switch that is off and an empty list count as not given. */
export const chosenOptions = (options: GivenOptions | RecordingOptions): [OptionName, Option, unknown][] =>
  OPTIONS.flatMap(([name, option]) => {
    const value = options[name];
    const absent = value === undefined || value === false || (Array.isArray(value) && value.length === 0);
    return absent || String(value).trim().toLowerCase() === option.byDefault ? [] : [[name, option, value]];
  });

/** What is wrong with an option's input, as the end of a sentence that starts with its name, or `null`. */
export const refusalOf = ({ schema }: Option, input: unknown): string | null =>
  v.safeParse(schema, input, { abortEarly: true }).issues?.[0].message ?? null;

/** Checks what was given, and throws an error that names the option and what it takes. */
export function parseRecordingOptions(
  given: GivenOptions,
  nameOf = (name: OptionName): string => `--${flagOf(name)}`,
): RecordingOptions {
  const values = chosenOptions(given).map(([name, option, input]) => {
    const refusal = refusalOf(option, input);
    if (refusal) throw new Error(`${nameOf(name)} ${refusal}.`);
    if (given.live && (option.needsDebugger || option.apply)) {
      throw new Error(`${nameOf(name)} needs the debugger, so it cannot go with --live. Leave one of them out.`);
    }
    if (name === 'override' && given.warm)
      throw new Error('--override weighs a first visit, so it cannot go with --warm. Leave one of them out.');
    return [name, v.parse(option.schema, input)];
  });
  return Object.fromEntries(values);
}

/** Leaves out the options that the command carries out by itself, and so all secrets. */
export const forExtension = (given: GivenOptions): GivenOptions =>
  Object.fromEntries(
    chosenOptions(given).flatMap(([name, { only }, value]) => (only === 'command' ? [] : [[name, value]])),
  );

/** The options' part of the schema of a message that starts a recording. */
export const optionEntries = Object.fromEntries(
  optionsOfferedBy('popup').map(([name, { schema }]) => [name, v.optional(schema)]),
) as { [Name in OptionName]: v.OptionalSchema<Declared[Name]['schema'], undefined> };
