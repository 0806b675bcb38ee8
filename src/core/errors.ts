/** The message of anything that can be thrown. */
export const messageOf = (thrown: unknown): string => (thrown instanceof Error ? thrown.message : String(thrown));

/** An error that other code tells apart by its `code`. The message is for people, and may be reworded at any time. */
export class CodedError extends Error {
  constructor(
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

export const codeOf = (thrown: unknown): string | undefined => (thrown instanceof CodedError ? thrown.code : undefined);

/** An answer or an error, as plain data that can cross to another context. */
export type Outcome<Value> = { ok: true; value: Value } | { ok: false; message: string; code?: string };

export const failureOf = (thrown: unknown): Outcome<never> => ({
  ok: false,
  message: messageOf(thrown),
  code: codeOf(thrown),
});

/** The value, or the error thrown again on this side with its code. */
export function unwrap<Value>(outcome: Outcome<Value>): Value {
  if (outcome.ok) return outcome.value;
  throw outcome.code ? new CodedError(outcome.code, outcome.message) : new Error(outcome.message);
}
