import type * as v from 'valibot';
import type { AnswerOf } from './define';
import type { InspectionMessages } from './inspection';
import type { JobMessages } from './jobs';
import type { logMessages } from './log';
import type { TrialMessages } from './trial';
import type { weightMessages } from './weight';
import type { wireSizeMessages } from './wire-size';

/** Every message in the extension. Senders import only these types, so schemas load only where they are served. */
export type Messages = typeof weightMessages &
  typeof logMessages &
  typeof wireSizeMessages &
  TrialMessages &
  JobMessages &
  InspectionMessages;

export type MessagePayload<Type extends keyof Messages> = v.InferInput<Messages[Type]['schema']>;
export type Answer<Type extends keyof Messages> = AnswerOf<Messages[Type]>;
