// Reads exported files back, with other people's readers.
import { createRequire } from 'node:module';
import Ajv from 'ajv';
import { parse } from 'csv-parse/sync';
import harSchemas from 'har-schema';

const require = createRequire(import.meta.url);

/** RFC 3986: a scheme, then only the characters that a URI may hold. */
const uri = /^[a-z][a-z\d+.-]*:(\/\/\[[\da-f:.]+\])?([\w!$&'()*+,./:;=?@~-]|%[\da-f]{2})+$/i;
const ajv = new Ajv({ strict: false, allErrors: true, formats: { uri, 'date-time': true, ipv4: true, ipv6: true } });
ajv.addMetaSchema(require('ajv/dist/refs/json-schema-draft-06.json')).addSchema(Object.values(harSchemas));

/** Expect it to equal `[]`. */
export const harSchemaErrors = (text) => (ajv.validate('har.json', JSON.parse(text)) ? [] : ajv.errors);

export const csvRecords = (text) => parse(text, { columns: true, bom: true });

/** Each page's text, and how many pictures and filled shapes it has. */
export async function pdfPages(bytes) {
  const { getDocument, OPS } = await import('pdfjs-dist/legacy/build/pdf.mjs');
  const pdf = await getDocument({ data: new Uint8Array(bytes), verbosity: 0 }).promise;
  const pages = [];
  for (let number = 1; number <= pdf.numPages; number++) {
    const page = await pdf.getPage(number);
    const { fnArray } = await page.getOperatorList();
    pages.push({
      text: (await page.getTextContent()).items.map(({ str }) => str).join(' '),
      pictures: fnArray.filter((operator) => operator === OPS.paintImageXObject).length,
      shapes: fnArray.filter((operator) => operator === OPS.constructPath).length,
    });
  }
  await pdf.destroy();
  return pages;
}
