/** The menu of languages in the form of a user's details. */

import { ENGLISH, serves } from '../../language/files.js';
import type { Languages } from '../../language/languages.js';
import { say } from '../../language/words.js';
import type { User } from '../../tracker/users/users.js';
import type { Form } from '../form/form.js';
import { sentForm, type Visit } from '../visit.js';

/** Undefined if the menu was left alone, or the form has none. An empty text takes the choice back. */
export function changedLanguage(form: Form | undefined): string | undefined {
  const chosen = form?.text('language');
  return chosen === form?.text('was.language') ? undefined : chosen;
}

export function languageVariables(visit: Visit, { language }: User): object {
  const { languages } = visit.var.caller.tracker;
  // A language whose file has been taken away is not in the menu. It stays saved until another is chosen.
  const saved = languages.known.find((tag) => tag === language) ?? '';
  return {
    known: languages.known.map((tag) => ({ tag, name: nameOf(languages, tag) })),
    saved,
    chosen: changedLanguage(sentForm(visit)) ?? saved,
  };
}

/** A catalogue without a name of its own would go by that of the language which stands in for it. */
function nameOf(languages: Languages, tag: string): string {
  const nameIn = (each: string): string => languages.voice('insider', each).say(say('language-name'));
  const standIns = languages.known.filter((each) => each !== tag && (each === ENGLISH || serves(each, tag)));
  if (!standIns.map(nameIn).includes(nameIn(tag))) return nameIn(tag);
  return new Intl.DisplayNames(tag, { type: 'language' }).of(tag) ?? tag;
}
