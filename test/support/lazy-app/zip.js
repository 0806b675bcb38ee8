import { zipSync } from 'fflate';

export const text = `${zipSync({}).length} bytes`;
