/** The files of a form that was shown again come back as references to them. */

import { sizeText } from '../acts/messages.js';
import { dropUploads, findUploads, keepUploads, readUpload, type Upload } from '../acts/uploads.js';
import { say } from '../language/words.js';
import type { NewFile } from '../tracker/change/change.js';
import { invalid, refused, Refused } from '../tracker/refusals.js';
import { noRoom } from './form/body.js';
import type { Form } from './form/form.js';
import type { Visit } from './visit.js';

/** No property can have this name. */
export const KEPT_FIELD = 'files.kept';

/** A file that was chosen again counts once. */
function notChosenAgain(form: Form, uploads: Upload[]): Upload[] {
  const chosen = new Set(form.files.map(({ name, sha256 }) => sha256 + name));
  return uploads.filter(({ name, sha256 }) => !chosen.has(sha256 + name));
}

/** Keeps the form's files for the page that shows it again. `lost` counts those that must be chosen anew. */
export async function keepFiles(visit: Visit): Promise<{ kept: Upload[]; lost: number }> {
  const { caller, form } = visit.var;
  const fresh = await keepUploads(caller, form.files).catch((error: unknown) => {
    if (error instanceof Refused) return [];
    throw error;
  });
  const earlier = notChosenAgain(form, await findUploads(caller, form.texts(KEPT_FIELD)));
  return { kept: [...earlier, ...fresh], lost: form.chosenFiles - fresh.length };
}

/** Runs an act with all of the form's files, and then forgets those that were kept. */
export async function withFiles<T>(visit: Visit, act: (files: NewFile[]) => Promise<T>): Promise<T> {
  const { caller, form, room } = visit.var;
  const references = form.texts(KEPT_FIELD);
  const uploads = await findUploads(caller, references);
  if (uploads.length < new Set(references).size)
    throw invalid(say('page-kept-file-gone'), say('page-choose-file-again'));
  const kept = notChosenAgain(form, uploads);
  const sizes = [...kept.map(({ size }) => size), ...form.files.map(({ content }) => content.length)];
  const [bytes, most] = [
    sizes.reduce((sum, size) => sum + size, 0),
    caller.tracker.config.limits.message_bytes,
  ];
  if (bytes > most) throw refused('too-large', say('page-files-too-large', { size: sizeText(most) }));
  if (kept.length > 0 && !room.growTo(bytes)) throw noRoom();
  const files: NewFile[] = [];
  for (const upload of kept) files.push(await readUpload(caller, upload));
  const result = await act([...files, ...form.files]);
  // The change is made, so a failure here must not be reported as its own. Housekeeping drops what is left.
  await dropUploads(caller, kept).catch(() => undefined);
  return result;
}
