import { plainText } from '../../core/formats/plain-text';
import { requestName } from '../../core/weight/labels';
import type { RequestRow } from '../../core/weight/report';
import { readable } from '../../core/weight/request-query';

export const shownUrl = (url: string): string => plainText(readable(url), 2000);

export const shownName = (row: RequestRow): string => plainText(readable(requestName(row)), 200);
