import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { messageOf } from '../core/errors';
import { Notice } from './Notice';

/** Runs something that the user asked for. If it answers with text, that is shown as its result. */
export type Attempt = (work: () => unknown) => Promise<void>;

/** Gives a way to run actions, the notice that says how the last one ended, and a way to clear that. */
export function useAttempt(): [Attempt, JSX.Element | null, () => void] {
  const [notice, setNotice] = useState<JSX.Element | null>(null);
  const attempt: Attempt = async (work) => {
    setNotice(null);
    try {
      const result = await work();
      if (typeof result === 'string') setNotice(<Notice tone="good">{result}</Notice>);
    } catch (error) {
      setNotice(<Notice tone="bad">{messageOf(error)}</Notice>);
    }
  };
  return [attempt, notice, () => setNotice(null)];
}
