import * as v from 'valibot';
import type { DebuggerSession } from '../protocol';
import type { ConditionValue } from '../report/conditions';
import type { NoticeCode } from '../report/notices';
import type { RequestRow } from '../report/report';

/**
 * One choice about a recording. Its flag and help, its control in the popup, its place in messages and in the library,
 * and its entry in a report's `conditions` all come from this.
 */
export interface Option<Input = unknown, Value = Input> {
  /** Names the control in the popup. */
  label: string;
  /** One sentence, for the popup and for `--help`. */
  help: string;
  /** What the flag is followed by in `--help`, such as `s`. An option without it is a switch. */
  takes?: string;
  /** What the popup's empty field shows. */
  example?: string;
  /** What the popup offers in place of a field, as values with their labels. `example` names the choice of none. */
  choices?: [value: string, label: string][];
  /** The flag may be given many times, and the value is a list. */
  repeatable?: true;
  /** By default the command and the popup both offer it. What only the command offers never enters the extension. */
  only?: 'command' | 'popup';
  /** The popup has a control of its own for it, outside the list of options. */
  ownControl?: true;
  /** The choice that is the same as making none. */
  byDefault?: string;
  /** On in the popup until the user turns it off. */
  onInPopup?: boolean;
  /** It cannot be had with `--live`. Every option with `apply` needs the debugger. */
  needsDebugger?: true;
  /** Turns what was typed into the value. Its messages complete a sentence that starts with the flag. */
  schema: v.GenericSchema<Input, Value>;
  /** For the command: replaces a file's name in what was typed by the file's text. */
  readFiles?(typed: string, read: (path: string) => Promise<string>): Promise<string>;
  /** For an option that changes a total: what a report keeps of it, which is never a secret, and that in words,
   * unless the screen's own description says it. */
  condition?: {
    /** Absent where the recording writes the entry itself. */
    of?(value: Value): ConditionValue;
    describe?(kept: ConditionValue): string;
    /** `false` where what is kept is too little to weigh the page again with. */
    repeats?: false;
    /** It changes the times, and totals can be compared across it. */
    onlyTime?: true;
  };
  /** Does its work in the tab before the page loads. `options` holds the values of all that were given. */
  apply?(value: Value, session: DebuggerSession, options: Readonly<Record<string, unknown>>): void;
  /** For the command: the flags that its browser must start with. */
  chromeFlags?(value: Value, options: Readonly<Record<string, unknown>>): string[];
  /** The fields of a request that it has acted on, once the recording has ended. */
  fieldsFor?(value: Value, row: RequestRow): Partial<RequestRow> | undefined;
  /** What the user must be told of how it went, given all of the recording's requests with those fields. */
  noticeFor?(value: Value, rows: readonly RequestRow[]): { code: NoticeCode; message: string } | undefined;
}

export const defineOption = <Input, Value>(option: Option<Input, Value>): Option<Input, Value> => option;

export const onOrOff = v.boolean('is on or off');

const MAX_SECONDS = 86_400;

/** A number of seconds, typed or given as a number. `least` is the wording of the lower limit. */
export function seconds(least: 'from 0' | 'above 0'): v.GenericSchema<number | string, number> {
  const refusal = `takes a number of seconds ${least} and up to ${MAX_SECONDS}`;
  const amountOf = (given: number | string): number => (String(given).trim() ? Number(given) : Number.NaN);
  const fits = (amount: number): boolean => (least === 'from 0' ? amount >= 0 : amount > 0) && amount <= MAX_SECONDS;
  return v.pipe(
    v.union([v.number(), v.string()], refusal),
    v.check(
      (given) => fits(amountOf(given)),
      ({ input }) => `${refusal}, not "${input}"`,
    ),
    v.transform(amountOf),
  );
}

const MAX_REPEATS = 200;

/** The values of a repeatable option. One value may stand for a list of one. */
export const listOf = <Value>(item: v.GenericSchema<string, Value>): v.GenericSchema<string | string[], Value[]> =>
  v.pipe(
    v.union([v.string(), v.array(v.string())], 'takes text'),
    v.transform((given) => [given].flat()),
    v.maxLength(MAX_REPEATS, `can be given at most ${MAX_REPEATS} times`),
    v.array(item),
  );
