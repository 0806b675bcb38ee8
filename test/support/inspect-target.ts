import { on, once } from 'node:events';
import { WebSocket } from 'ws';

/** Calls a function in the target that `send` gives protocol commands to, and awaits its result. */
export const evaluatorOf = (send) => async (code, argument) => {
  const params = { expression: `(${code})(${JSON.stringify(argument)})`, awaitPromise: true, returnByValue: true };
  const { result, exceptionDetails } = await send('Runtime.evaluate', params);
  if (exceptionDetails) throw new Error(result.description);
  return result.value;
};

/** Talks to one target over a connection that lasts for one exchange, so that it does not keep a worker alive. */
export function inspectTarget(port, targetId) {
  async function session(use) {
    const socket = new WebSocket(`ws://127.0.0.1:${port}/devtools/page/${targetId}`);
    await once(socket, 'open');
    let lastId = 0;
    async function send(method, params) {
      const id = ++lastId;
      socket.send(JSON.stringify({ id, method, params }));
      for await (const [data] of on(socket, 'message')) {
        const message = JSON.parse(data);
        if (message.id === id && message.error) throw new Error(message.error.message);
        if (message.id === id) return message.result;
      }
    }
    return use(send).finally(() => socket.close());
  }
  return {
    session,
    evaluate: (code, argument) => session((send) => evaluatorOf(send)(code, argument)),
    heapBytes: () =>
      session(async (send) => {
        await send('HeapProfiler.collectGarbage');
        return (await send('Runtime.getHeapUsage')).usedSize;
      }),
  };
}
