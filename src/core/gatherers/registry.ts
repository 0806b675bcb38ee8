import type * as v from 'valibot';
import { type Option, onOrOff } from '../options/define';
import type { Report } from '../weight/report';
import { bodies } from './bodies';
import { type CoverageFields, coverage } from './coverage';
import type { Gatherer } from './define';
import { type ImageFields, type ImageReportFields, imageLayout } from './image-layout';
import { type PageUseFields, type PageUseReportFields, pageUse } from './page-use';
import { screen } from './screen';
import { type SignInFields, signIn } from './sign-in';

/** Gatherers that run when the option of the same name is on, and those that always run. */
const OPTIONAL = { inspect: bodies, coverage };
const ALWAYS = { imageLayout, pageUse, screen, signIn };

/** What the gatherers add to a request, and to a report. */
export interface GatheredRequestFields extends CoverageFields, ImageFields, PageUseFields {}
export interface GatheredReportFields extends ImageReportFields, PageUseReportFields, SignInFields {}

export type GathererName = keyof typeof OPTIONAL | keyof typeof ALWAYS;
export const GATHERERS: Record<GathererName, Gatherer> = { ...OPTIONAL, ...ALWAYS };

export const GATHERER_OPTIONS = Object.fromEntries(
  Object.entries(OPTIONAL).map(([name, { option, start }]) => [
    name,
    { ...option, schema: onOrOff, ...(start && { needsDebugger: true }) },
  ]),
) as unknown as Record<keyof typeof OPTIONAL, Option<boolean>>;

/** The gatherers' options, each on where the report has what it gathers. */
export const gatheredIn = (report: Report): Record<string, boolean> =>
  Object.fromEntries(Object.entries(OPTIONAL).map(([name, gatherer]) => [name, gatherer.isIn(report)]));

type Entries<Fields> = {
  [Name in keyof Fields]-?: v.OptionalSchema<v.GenericSchema<unknown, Fields[Name]>, undefined>;
};
const entriesFor = (part: 'request' | 'report'): unknown =>
  Object.assign({}, ...Object.values(GATHERERS).map(({ adds }) => adds[part]));

/** The gatherers' part of the schemas of a stored request and of a stored report. */
export const gatheredRequestEntries = entriesFor('request') as Entries<GatheredRequestFields>;
export const gatheredReportEntries = entriesFor('report') as Entries<GatheredReportFields>;
