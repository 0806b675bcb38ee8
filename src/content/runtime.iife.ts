// The built-in actions. Injected on demand, ahead of the small async functions that call into it.
import { outline } from './actions/elements';
import { REGISTRY } from './actions/registry';
import { READERS } from './readers';
import { relayLog } from './relay-log';
import { runInFrame } from './run-in-frame';

relayLog();
globalThis.weighbridgeRuntime ??= {
  run: (action, id, timeoutMs) => runInFrame({ id, timeoutMs, task: (scope) => REGISTRY[action](scope, timeoutMs) }),
  read: (reader) => READERS[reader](),
  outline,
};
