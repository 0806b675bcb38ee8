import type * as v from 'valibot';
import type { GatheredReportFields, GatheredRequestFields } from '../report/gathered';
import type { Report } from '../report/report';
import { bodies } from './bodies';
import { callers } from './callers';
import { coverage } from './coverage';
import type { Gatherer } from './define';
import { icons } from './icons';
import { imageLayout } from './image-layout';
import { pageErrors, pageText } from './page-health';
import { pageUse } from './page-use';
import { screen } from './screen';
import { signIn } from './sign-in';
import { timing } from './timing';

/** Gatherers that run when the option of the same name is on, and those that always run. */
export const OPTIONAL_GATHERERS = { inspect: bodies, coverage };
const ALWAYS = { callers, icons, imageLayout, pageUse, screen, signIn, pageErrors, pageText, timing };

export type GathererName = keyof typeof OPTIONAL_GATHERERS | keyof typeof ALWAYS;
export const GATHERERS: Record<GathererName, Gatherer> = { ...OPTIONAL_GATHERERS, ...ALWAYS };

/** The gatherers' options, each on where the report has what it gathers. */
export const gatheredIn = (report: Report): Record<string, boolean> =>
  Object.fromEntries(Object.entries(OPTIONAL_GATHERERS).map(([name, gatherer]) => [name, gatherer.isIn(report)]));

type Entries<Fields> = {
  [Name in keyof Fields]-?: v.OptionalSchema<v.GenericSchema<unknown, Fields[Name]>, undefined>;
};
const entriesFor = (part: 'request' | 'report'): unknown =>
  Object.assign({}, ...Object.values(GATHERERS).map(({ adds }) => adds[part]));

/** The gatherers' part of the schemas of a stored request and of a stored report. */
export const gatheredRequestEntries = entriesFor('request') as Entries<GatheredRequestFields>;
export const gatheredReportEntries = entriesFor('report') as Entries<GatheredReportFields>;
