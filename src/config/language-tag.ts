import { textual } from './kinds.js';

/** A tag of BCP 47 in its usual spelling, such as `pt-BR`. */
export function readLanguageTag(text: string): string | undefined {
  if (!/^[a-z]{2,3}(?:[-_][a-z\d]{2,8}){0,3}$/i.test(text)) return undefined;
  try {
    return Intl.getCanonicalLocales(text.replaceAll('_', '-'))[0];
  } catch {
    return undefined;
  }
}

export const languageTag = textual('the tag of a language, such as "de" or "pt-BR"', readLanguageTag);
