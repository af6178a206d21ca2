/**
 * A language that is English in Hebrew letters. It reads from right to left, and any Latin word in its mail or on its
 * pages is either a person's own or has bypassed the catalogue.
 */
import { parse, serialize, Transformer } from '@fluent/syntax';
import { shippedFiles, sourceOf } from '../../src/language/files.js';

export const MADE_UP = 'he-XB';

const inHebrewLetters = (text) =>
  text.replace(/<\/?\w+>|%\w|([a-z])/gi, (all, letter) =>
    letter ? String.fromCharCode(0x5d0 + letter.toLowerCase().charCodeAt(0) - 97) : all,
  );

class Respeller extends Transformer {
  visitTextElement(node) {
    node.value = inHebrewLetters(node.value);
    return node;
  }
}

/** The text of `languages/he-XB.ftl`. */
export function madeUpCatalogue() {
  const english = shippedFiles().filter(({ tag }) => tag === 'en');
  return serialize(new Respeller().visit(parse(english.map(sourceOf).join('\n'), {})), {});
}

/** The Latin words of a text, apart from URLs, addresses, designators and the allowed ones. */
export function bypassing(text, allowed: string[] = []) {
  const own = new Set(allowed.flatMap((each) => each.toLowerCase().match(/[a-z]+/g) ?? []));
  const rest = text.replace(/https?:\S+|\S+@\S+|\b[a-z_]+\d+\b/g, ' ');
  return [...new Set(rest.match(/[a-z]{2,}/gi) ?? [])].filter((word: string) => !own.has(word.toLowerCase()));
}
