import { OPTIONAL_GATHERERS } from '../gatherers/registry';
import { type Option, onOrOff } from './define';

export const GATHERER_OPTIONS = Object.fromEntries(
  Object.entries(OPTIONAL_GATHERERS).map(([name, { option, start }]) => [
    name,
    { ...option, schema: onOrOff, ...(start && { needsDebugger: true }) },
  ]),
) as unknown as Record<keyof typeof OPTIONAL_GATHERERS, Option<boolean>>;
