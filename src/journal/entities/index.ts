import { CorrelationRow } from './correlation-row';
import { JournalEntry } from './journal-entry';

export const ENTITIES = [JournalEntry, CorrelationRow];
