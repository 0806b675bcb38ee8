import { plainText } from '../../core/formats/plain-text';
import type { RequestRow } from '../../core/weight/report';
import { readable } from '../../core/weight/request-query';
import { requestName } from '../../core/weight/words';

export const shownUrl = (url: string): string => plainText(readable(url), 2000);

export const shownName = (row: RequestRow): string => plainText(readable(requestName(row)), 200);
