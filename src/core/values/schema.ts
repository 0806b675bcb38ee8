import * as v from 'valibot';
import { type ErrorValue, TEXT_KINDS, type Value } from './value';

const count = v.pipe(v.number(), v.integer(), v.minValue(0));
const container = { name: v.string(), omitted: count };
const text = v.object({ kind: v.picklist(TEXT_KINDS), text: v.string() });
const primitive = v.custom<Value>((input) => input !== undefined);

/** Picks the one schema that can fit, where a union would try each in turn on a million values. */
export const valueSchema: v.GenericSchema<Value> = v.lazy((input) =>
  typeof input === 'object' && input ? (TAGGED.get(Reflect.get(input, 'kind')) ?? text) : primitive,
);

const properties = v.array(v.tuple([v.string(), valueSchema]));

export const errorSchema: v.GenericSchema<ErrorValue> = v.object({
  kind: v.literal('error'),
  ...container,
  message: v.string(),
  stack: v.string(),
  entries: properties,
});

const TAGGED = new Map<unknown, v.GenericSchema<Value>>([
  ['string', v.object({ kind: v.literal('string'), text: v.string(), omitted: count })],
  ['cycle', v.object({ kind: v.literal('cycle'), up: count })],
  ['list', v.object({ kind: v.literal('list'), ...container, items: v.array(valueSchema) })],
  ['map', v.object({ kind: v.literal('map'), ...container, entries: v.array(v.tuple([valueSchema, valueSchema])) })],
  ['object', v.object({ kind: v.literal('object'), ...container, entries: properties })],
  ['error', errorSchema],
]);
