import { Encoder } from '../values/encode';
import { BUILT_INS_REPLACED, builtInsWork } from './built-ins';
import { recordingConsole } from './console';
import type { LogLine, ScriptEnding, ScriptProgress, ScriptReply, ScriptUpdate } from './reply';
import { serialize } from './reply';
import { createHelpers, type Scope } from './scope';

export type ScriptBody = (scope: Scope) => unknown;

/** How the text that `snippetSource` builds hands a snippet to the runtime bundled into it. */
export interface Launch {
  id: string;
  timeoutMs: number;
  task: ScriptBody;
  answer?: Promise<string>;
}

/** One run of a task, inside its frame or worker. Chrome drops rejections and mangles values, so both leave as text. */
export class Execution {
  private readonly logs: LogLine[] = [];
  private sentLogs = 0;
  private progress: ScriptProgress | null = null;

  constructor(private readonly onUpdate?: (kind: keyof ScriptUpdate) => void) {}

  update(): string {
    const update: ScriptUpdate = { logs: this.logs.slice(this.sentLogs), progress: this.progress };
    this.sentLogs = this.logs.length;
    return serialize(update);
  }

  async run(task: ScriptBody, signal: AbortSignal): Promise<string> {
    if (!builtInsWork()) return BUILT_INS_REPLACED;
    const helpers = createHelpers(signal, (progress) => {
      this.progress = progress;
      this.onUpdate?.('progress');
    });
    const console = recordingConsole((line) => {
      this.logs.push(line);
      this.onUpdate?.('logs');
    });
    const encoder = new Encoder();
    let ending: ScriptEnding;
    try {
      const value = encoder.value(await task({ ...helpers, helpers, console }));
      ending = { ok: true, value, cut: encoder.cut };
    } catch (thrown) {
      ending = { ok: false, error: encoder.error(thrown) };
    }
    // The page, or the task itself, may have replaced one meanwhile.
    return builtInsWork() ? serialize({ ending, logs: this.logs } satisfies ScriptReply) : BUILT_INS_REPLACED;
  }
}
