import * as v from 'valibot';

const side = v.pipe(v.number(), v.minValue(0), v.finite());

export const pixelsSchema = v.tuple([side, side]);

export const boxesSchema = v.array(v.object({ width: side, height: side, fit: v.picklist(['cover', 'contain']) }));
