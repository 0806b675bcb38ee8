import Ajv from 'ajv';
import { jsonSchema } from '../../src/cli/json-schema';

/** The published schema allows further fields. This copy does not, so that a field which it lacks is noticed. */
const closed = JSON.parse(JSON.stringify(jsonSchema()), (_, part) =>
  part?.type === 'object' && part.properties ? { additionalProperties: false, ...part } : part,
);
const ajv = new Ajv({ allErrors: true }).addSchema(closed, 'lines');

/** What is wrong with a line of `--json`, by the schema's definition of this name. */
export const schemaErrors = (name, line) =>
  ajv.validate(`lines#/$defs/${name}`, JSON.parse(JSON.stringify(line)))
    ? []
    : ajv.errors.map(({ instancePath, message, params }) => `${instancePath} ${message} ${JSON.stringify(params)}`);
