/** A moderator's acts. Each checks for itself. */

export { itemsToModerate, itemToModerate } from '../moderation/act.js';
export { deleteItems, discardMail } from '../moderation/delete.js';
export { eraseUser } from '../moderation/erase.js';
export { exportUser } from '../moderation/export.js';
export { deleteFile, redactMessage, redactText } from '../moderation/redact.js';
export { markSpam, unmarkSpam } from '../moderation/spam.js';
