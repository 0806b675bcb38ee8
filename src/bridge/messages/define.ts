import type * as v from 'valibot';

/** `content` messages come from content scripts, which a hostile page may control; `extension` from our own pages. */
export type Origin = 'extension' | 'content';

export interface Message<Schema extends v.GenericSchema = v.GenericSchema, Answer = unknown> {
  from: readonly Origin[];
  schema: Schema;
  /** Never set: it carries the answer's type. */
  answer?: Answer;
}

export type AnswerOf<Definition> = Definition extends Message<v.GenericSchema, infer Answer> ? Answer : never;

/** Declares a message: `message<Answer>()(schema)`. Only the extension's own pages may send it unless `from` says so. */
export const message =
  <Answer = void>() =>
  <Schema extends v.GenericSchema>(
    schema: Schema,
    from: readonly Origin[] = ['extension'],
  ): Message<Schema, Answer> => ({
    from,
    schema,
  });
