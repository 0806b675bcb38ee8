import type { Outcome } from '../core/errors';
import type { SendCommand } from '../core/protocol';

export const LEASE_PORT = 'debugger-lease:';

/**
 * Runs `use` while the debugger is attached to a tab; send commands with `chrome.debugger.sendCommand`.
 * The service worker owns the attachment and shares it with an exact recording. The lease is a port, so it ends by
 * itself when the page that took it closes.
 */
export async function withDebugger<Result>(tabId: number, use: () => Promise<Result>): Promise<Result> {
  const port = chrome.runtime.connect({ name: `${LEASE_PORT}${tabId}` });
  try {
    await new Promise<void>((resolve, reject) => {
      port.onMessage.addListener((outcome: Outcome<void>) =>
        outcome.ok ? resolve() : reject(new Error(outcome.message)),
      );
      port.onDisconnect.addListener(() =>
        reject(new Error(chrome.runtime.lastError?.message ?? 'Chrome stopped the extension’s worker. Try again.')),
      );
    });
    return await use();
  } finally {
    port.disconnect();
  }
}

/** Typed commands for a tab that the debugger is attached to, or with `sessionId` for one of its frames or workers. */
export const commandsFor = (tabId: number, sessionId?: string): SendCommand =>
  ((method: string, params?: Record<string, unknown>) =>
    chrome.debugger.sendCommand({ tabId, sessionId }, method, params)) as SendCommand;
