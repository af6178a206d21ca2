/** SQL for how many held mails wait for a moderator. One that was discarded or pruned keeps its outcome in the log. */
export const HELD_COUNT = `select count(*) from mails where outcome = 'held' and not pruned`;
