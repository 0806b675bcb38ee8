import type { SendCommand } from '../core/protocol';

/** Typed commands for a tab that the debugger is attached to, or with `sessionId` for one of its frames or workers. */
export const commandsFor = (tabId: number, sessionId?: string): SendCommand =>
  ((method: string, params?: Record<string, unknown>) =>
    chrome.debugger.sendCommand({ tabId, sessionId }, method, params)) as SendCommand;
