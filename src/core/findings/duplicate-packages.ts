import type { ContentPart } from '../report/inspection';
import type { RequestRow } from '../report/report';
import { bodyBytes, isDownload } from '../report/totals';
import { requestName } from '../report/words';
import type { FindingRule, Saving } from './define';

/** Bundlers put their own small helpers into every bundle. */
const MIN_BYTES = 2000;
/** A package that is repeated this nearly whole saves what dropping it was measured to save. */
const WHOLE_SHARE = 0.95;
const NAMED_PACKAGES = 3;

/** The files of a package by their paths, without the parts that stand for many small ones. */
const filesOf = ({ children = [] }: ContentPart, folder = ''): [path: string, bytes: number][] =>
  children.flatMap((child) => {
    if (child.children) return filesOf(child, `${folder}${child.name}/`);
    return /^\(\d/.test(child.name) ? [] : [[folder + child.name, child.bytes]];
  });

/** A package that is merely split over several bundles is not repeated, so it goes by the package's files. */
function savingIn(row: RequestRow, firsts: Map<string, RequestRow>): Saving | [] {
  const repeated = (row.contents ?? []).flatMap((part) => {
    if (part.kind !== 'package') return [];
    let [bytes, first] = [0, row];
    for (const [path, size] of filesOf(part)) {
      const earlier = firsts.get(`${part.name}/${path}`);
      if (earlier) [bytes, first] = [bytes + size, earlier];
      else firsts.set(`${part.name}/${path}`, row);
    }
    if (bytes < MIN_BYTES) return [];
    const measured = part.wireBytes !== undefined && bytes >= part.bytes * WHOLE_SHARE;
    const ratio =
      part.wireBytes === undefined ? bodyBytes(row) / (row.measured?.bytes || 1) : part.wireBytes / part.bytes;
    return { bytes: bytes * ratio, measured, note: `${part.name} is also in ${requestName(first)}` };
  });
  if (repeated.length === 0) return [];
  const notes = repeated.slice(0, NAMED_PACKAGES).map(({ note }) => note);
  if (repeated.length > NAMED_PACKAGES) notes.push(`and ${repeated.length - NAMED_PACKAGES} more`);
  return {
    row,
    bytes: repeated.reduce((sum, { bytes }) => sum + bytes, 0),
    measured: repeated.every(({ measured }) => measured),
    note: notes.join('; '),
  };
}

export const duplicatePackages: FindingRule = {
  title: 'Packages in several bundles',
  fix: 'Move each of these packages into one shared chunk, and settle on one version of it.',
  method: {
    measured:
      'Source maps show the same files of a package in several bundles. Each later bundle was compressed without the package.',
    estimated:
      'Where only a part of a package is repeated, or the package is small, that part is taken to compress like the rest.',
  },
  needs: ['inspect'],
  productionOnly: true,
  find(rows) {
    const firsts = new Map<string, RequestRow>();
    const hashes = new Set<string | undefined>();
    return rows.flatMap((row) => {
      // A whole file that came twice is another finding's.
      if (!row.contents || hashes.has(row.measured?.hash)) return [];
      hashes.add(row.measured?.hash);
      const saving = savingIn(row, firsts);
      return isDownload(row) ? saving : [];
    });
  },
};
