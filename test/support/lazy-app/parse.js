import { parse } from 'acorn';

export const text = parse('1', { ecmaVersion: 2020 }).type;
