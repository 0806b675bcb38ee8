import { listHistory, watchHistory } from '../../bridge/history';
import { budgetStore } from '../../bridge/settings';
import type { Budget } from '../../core/budgets/budget';
import type { HistoryEntry } from '../../core/comparison/history-entry';
import { type Loaded, useLoaded } from './use-loaded';

export const useBudgets = (): Loaded<Budget[]> => useLoaded(budgetStore.read, [], budgetStore.watch);

export const useHistory = (): Loaded<HistoryEntry[]> => useLoaded(listHistory, [], watchHistory);
