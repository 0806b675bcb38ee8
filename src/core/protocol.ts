/** The DevTools protocol's own types, so that a wrong method or field fails to compile. */
import type { ProtocolMapping } from 'devtools-protocol/types/protocol-mapping';
import type { Rule } from './interception-rule';
import type { RequestContext } from './report/report';

export type CommandName = keyof ProtocolMapping.Commands;
/** The command's parameters as a list of one, or of none where it takes none. */
export type CommandArguments<Name extends CommandName> = ProtocolMapping.Commands[Name]['paramsType'];
export type CommandResult<Name extends CommandName> = ProtocolMapping.Commands[Name]['returnType'];

export type EventName = keyof ProtocolMapping.Events;
export type EventParameters<Name extends EventName> = ProtocolMapping.Events[Name][0];
/** An event whose `params` are narrowed by a test of its `method`. */
export type ProtocolEvent<Names extends EventName = EventName> = {
  [Name in Names]: { method: Name; params: EventParameters<Name> };
}[Names];

/** Sends a command to one page, frame or worker. */
export type SendCommand = <Name extends CommandName>(
  method: Name,
  ...params: CommandArguments<Name>
) => Promise<CommandResult<Name>>;

/** A page, frame or worker that the debugger is attached to. */
export interface DebuggerTarget {
  /** The protocol's id. The page's is also that of its main frame, and a worker's that of the request for its script. */
  id: string;
  context: RequestContext;
  url: string;
  send: SendCommand;
}

/** Whether it is a page or a frame, and not a worker. */
export const isDocument = ({ context }: Pick<DebuggerTarget, 'context'>): boolean =>
  context === 'page' || context === 'frame';

/** The debugger during one exact recording, as options and gatherers use it. */
export interface DebuggerSession {
  /** The tab's page, with the frames that share its process. */
  page: DebuggerTarget;
  /**
   * Calls `setUp` for the page, and for each frame and worker before it runs. Send every command at once: a worker that
   * waits for the debugger answers none. `undo` is called for those that are left when the recording ends.
   */
  inEveryTarget(setUp: (target: DebuggerTarget) => unknown, undo?: (target: DebuggerTarget) => unknown): void;
  on<Name extends EventName>(
    method: Name,
    listener: (params: EventParameters<Name>, target: DebuggerTarget) => void,
  ): void;
  /** Puts a rule over the requests of the page, and of all its frames and workers. */
  intercept(rule: Rule): void;
  /** Says that we have just held the page up, which must not be taken for the page having settled. */
  keepOpen(): void;
}

/** Disabling the cache for a moment is what empties a process's memory cache. */
export const emptyMemoryCache = ({ send }: DebuggerTarget): Promise<unknown> =>
  Promise.all([true, false].map((cacheDisabled) => send('Network.setCacheDisabled', { cacheDisabled })));
