import { defineWrite } from '../../store/writes.js';

/** Not a `Change`, because nobody did it: it records whether an answer has reached its customer. */
export const undelivered = defineWrite<{ id: string; value: boolean }>({
  name: 'undelivered_entries',
  columns: 'id text, value boolean',
  lock: (row) => row.id,
  exclusive: true,
  sql: `marked_undelivered as (
    update journal set undelivered = value from undelivered_entries as marked
    where journal.id = marked.id and undelivered <> value)`,
});
