import { plainText } from '../../core/formats/plain-text';
import type { RequestRow } from '../../core/report/report';
import { readable } from '../../core/report/request-query';
import { requestName } from '../../core/report/words';

export const shownUrl = (url: string): string => plainText(readable(url), 2000);

export const shownName = (row: RequestRow): string => plainText(readable(requestName(row)), 200);
