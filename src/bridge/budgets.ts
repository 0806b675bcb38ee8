import type { Budget } from '../core/weight/budget';
import { defineStore } from './store';

export const budgetStore = defineStore<Budget[]>('budgets', []);
