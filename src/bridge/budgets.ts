import type { Budget } from '../core/weight/budget';
import { defineStore } from './store';

/**
 * Format 2 lets a budget name a host. One of format 1 names none, and so applies everywhere as before. The number rose
 * so that an older release refuses these budgets, and does not apply one site's to all.
 */
export const budgetStore = defineStore<Budget[]>('budgets', [], [(formatOne) => formatOne]);
