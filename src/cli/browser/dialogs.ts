import { printable, warn as warnInTerminal } from '../terminal';
import type { Protocol } from './protocol';

const MAX_TOLD = 5;

/** Answers the dialogs of every tab that opens from now on. Nobody else is there to, and they block their page. */
export async function dismissDialogs(protocol: Protocol, warn = warnInTerminal): Promise<void> {
  // These fail only when the tab has gone.
  const tell = (sessionId: string, method: string, params = {}): void =>
    void protocol.send(method, params, sessionId).catch(() => {});
  let told = 0;
  protocol.on('Target.attachedToTarget', ({ sessionId }: { sessionId: string }) => {
    tell(sessionId, 'Page.enable');
    tell(sessionId, 'Runtime.runIfWaitingForDebugger');
  });
  protocol.on('Page.javascriptDialogOpening', ({ type, message }: Record<string, string>, sessionId: string) => {
    const leaving = type === 'beforeunload';
    if (!leaving && told++ < MAX_TOLD) warn(printable(`Dismissed a dialog (${type}): ${message?.slice(0, 200)}`));
    tell(sessionId, 'Page.handleJavaScriptDialog', { accept: leaving });
  });
  const filter = [{ type: 'page' }];
  await protocol.send('Target.setAutoAttach', {
    autoAttach: true,
    flatten: true,
    waitForDebuggerOnStart: true,
    filter,
  });
}
