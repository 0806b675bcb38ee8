/** The DevTools protocol's own types, so that a wrong method or field fails to compile. */
import type { ProtocolMapping } from 'devtools-protocol/types/protocol-mapping';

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
