import { Encoder } from '../values/encode';
import type { Answer, Ending, LogLine, News, Progress } from './answer';
import { BUILT_INS_REPLACED, builtInsWork } from './built-ins';
import { recordingConsole } from './console';
import { createHelpers, type Scope } from './scope';
import { serialize } from './serialize';

export type Task = (scope: Scope) => unknown;

/** How the text that `snippetSource` builds hands a snippet to the runtime bundled into it. */
export interface Launch {
  id: string;
  timeoutMs: number;
  task: Task;
  answer?: Promise<string>;
}

/** One run of a task, inside its frame or worker. Chrome drops rejections and mangles values, so both leave as text. */
export class Execution {
  private readonly logs: LogLine[] = [];
  private toldLogs = 0;
  private progress: Progress | null = null;

  constructor(private readonly onNews?: (kind: keyof News) => void) {}

  news(): string {
    const news: News = { logs: this.logs.slice(this.toldLogs), progress: this.progress };
    this.toldLogs = this.logs.length;
    return serialize(news);
  }

  async run(task: Task, signal: AbortSignal): Promise<string> {
    if (!builtInsWork()) return BUILT_INS_REPLACED;
    const helpers = createHelpers(signal, (progress) => {
      this.progress = progress;
      this.onNews?.('progress');
    });
    const console = recordingConsole((line) => {
      this.logs.push(line);
      this.onNews?.('logs');
    });
    const encoder = new Encoder();
    let ending: Ending;
    try {
      const value = encoder.value(await task({ ...helpers, helpers, console }));
      ending = { ok: true, value, cut: encoder.cut };
    } catch (thrown) {
      ending = { ok: false, error: encoder.error(thrown) };
    }
    // The page, or the task itself, may have replaced one meanwhile.
    return builtInsWork() ? serialize({ ending, logs: this.logs } satisfies Answer) : BUILT_INS_REPLACED;
  }
}
