/** Two versions of one text wrap, quote and mark it differently. They agree in its letters and digits. */

export interface Letters {
  letters: string;
  /** Where each of them stands in the text. */
  offsets: number[];
}

/** Letters and digits, with the signs that change a number's meaning: minus, decimal point, percent, currency. */
const LETTERS = /(?:[\p{L}\p{M}\p{N}\p{Sc}%]|(?<=\d)[.,](?=\d)|(?<![\p{L}\p{N}-])-(?=\d))+/gu;

export function lettersOf(text: string): string {
  return lowered((text.match(LETTERS) ?? []).join(''));
}

export function locateLetters(text: string): Letters {
  const offsets: number[] = [];
  for (const { 0: word, index } of text.matchAll(LETTERS))
    for (let offset = index; offset < index + word.length; offset++) offsets.push(offset);
  return { letters: lettersOf(text), offsets };
}

/** Some programs write headings in capitals. Lower-casing İ would change the length, and Σ has two small forms. */
function lowered(letters: string): string {
  return letters.replaceAll('İ', 'i').toLowerCase().replaceAll('ς', 'σ');
}
