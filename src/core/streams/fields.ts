import { type Bytes, fromHex } from '../bytes';
import { flagOf } from '../flags';

interface Common {
  label: string;
  /** One short sentence, for the form and for `--help`. */
  help: string;
  /** Comes before the value on a job's card, where the label would read badly. */
  phrase?: string;
  required?: true;
  /** Never written to the disk or kept with a job, so a resumed job asks for it again. */
  secret?: true;
  /** Shown on the form at once, not behind "More options". */
  main?: true;
}

/** One option of a task or transform. Its form control, command-line flag and validation all come from this. */
export type Field = Common &
  (
    | { kind: 'text' }
    | { kind: 'hex' }
    | { kind: 'flag' }
    | { kind: 'integer'; min: number; max: number }
    | { kind: 'choice'; choices: readonly string[] }
  );
export type Fields = Record<string, Field>;

/** Options as they were typed. */
export type RawOptions = Record<string, string | boolean>;

type ValueOf<F extends Field> = F extends { choices: readonly (infer Choice)[] }
  ? Choice
  : { text: string; hex: Bytes; flag: boolean; integer: number; choice: string }[F['kind']];

export type Options<F extends Fields> = {
  [Name in keyof F]: F[Name] extends { required: true } ? ValueOf<F[Name]> : ValueOf<F[Name]> | undefined;
};

function parseField(name: string, field: Field, raw: string | boolean | undefined): unknown {
  const refuse = (reason: string): never => {
    throw new Error(`${field.label} (--${flagOf(name)}) ${reason}.`);
  };
  if (field.kind === 'flag') return raw === true;
  if (raw === undefined || raw === '') return field.required ? refuse('is missing') : undefined;
  const text = String(raw);
  switch (field.kind) {
    case 'text':
      return text;
    case 'hex':
      return fromHex(text) ?? refuse('must be pairs of hex digits, such as 1f8b');
    case 'integer': {
      const value = /^\s*\d+\s*$/.test(text) ? Number(text) : Number.NaN;
      const range = `from ${field.min} to ${field.max.toLocaleString('en')}`;
      return value >= field.min && value <= field.max ? value : refuse(`must be a whole number ${range}`);
    }
    case 'choice': {
      const wanted = text.toLowerCase().replace(/[\s-]/g, '');
      return field.choices.find((choice) => choice === wanted) ?? refuse(`must be one of ${field.choices.join(', ')}`);
    }
  }
}

export const parseOptions = <F extends Fields>(fields: F, raw: RawOptions): Options<F> =>
  Object.fromEntries(
    Object.entries(fields).map(([name, field]) => [name, parseField(name, field, raw[name])]),
  ) as Options<F>;
