import type { OpeningOptions } from '../../gateway/read/parse.js';
import { asBuffer } from '../../threads/pool.js';
import { essenceOf } from './essence.js';
import { GRAM, indexNeedles } from './grams.js';
import { type File, type Finding, rewriteFile, searchFile } from './in-bytes.js';
import { type Matcher, matcherFor, rewrite } from './matcher.js';
import { ownWordsOf, passageOf } from './passages.js';
import { pictureLinksIn } from './picture-links.js';
import { NOTHING, type Sought, type TextKind } from './sought.js';

export interface Said {
  text: string;
  fullText: string | null;
}

/** What a message that stays has of what is sought. */
export interface Echo {
  /** The message has any of it, as a reply or a forward does. */
  repeats: boolean;
  /** The lines that hold some of it, among those that its author seems to have typed. */
  ownLines: string;
  /** `ownLines` hold a whole sought message, so the author pasted it. */
  isCopy: boolean;
}

export interface Context {
  matcher: Matcher;
  /** Of the passages alone. */
  passageMatcher: () => Matcher;
  hasWholePassage: (text: string) => boolean;
  options: OpeningOptions;
}

const fileOf = ({ name, type, content }: File): File => ({ name, type, content: asBuffer(content) });

/** Each takes one input. They are ordered in batches. */
export const tasks = {
  rewriteText: ({ matcher }: Context, [text, kind]: [string, TextKind]): string | null =>
    rewrite(matcher, text, kind),
  searchFile: ({ matcher, options }: Context, file: File): Promise<Finding> =>
    searchFile(matcher, fileOf(file), options),
  rewriteFile: ({ matcher }: Context, file: File): Uint8Array | null => rewriteFile(matcher, fileOf(file)),
  passageOf: (_context: Context, { text, fullText }: Said): string => passageOf(text, fullText),
  echoOf,
};

function echoOf({ matcher, passageMatcher, hasWholePassage }: Context, { text, fullText }: Said): Echo {
  const holding = [text, fullText ?? ''].filter((each) => matcher.find(each, 'text').length > 0);
  const ownLines = holding.map(ownWordsOf).flatMap((own) =>
    passageMatcher()
      .find(own, 'text')
      .map(([start, end]) => {
        const lineEnd = own.indexOf('\n', end);
        return own.slice(own.lastIndexOf('\n', start) + 1, lineEnd < 0 ? undefined : lineEnd);
      }),
  );
  // A forward may give the author's picture another name, so that only the link shows their line in it.
  const withSameLink = ownWordsOf(text)
    .split('\n')
    .filter((line) => pictureLinksIn(line).some((link) => passageMatcher().find(link, 'text').length > 0));
  return {
    repeats: holding.length > 0,
    ownLines: [...ownLines, ...withSameLink].join('\n'),
    isCopy: ownLines.some(hasWholePassage),
  };
}

export interface Batch {
  name: keyof typeof tasks;
  inputs: unknown[];
  /** The same for all batches of one search, whose indexes are then built once. */
  searchId: string;
  sought: Sought;
  options: OpeningOptions;
}

let last: (Context & { searchId: string }) | undefined;

export async function perform({ name, inputs, searchId, sought, options }: Batch): Promise<unknown[]> {
  if (last?.searchId !== searchId) last = { searchId, ...contextFor(sought, options) };
  const [context, results] = [last, [] as unknown[]];
  for (const input of inputs) results.push(await tasks[name](context, input as never));
  return results;
}

function contextFor(sought: Sought, options: OpeningOptions): Context {
  const { passages } = sought;
  const passageMatcher = once(() => matcherFor({ ...NOTHING, passages }));
  const findWhole = once(() =>
    indexNeedles(
      passages
        .map((passage) => ({ letters: essenceOf(passage).letters }))
        // Two people may well both write "Thanks for your help", but hardly anything longer.
        .filter(({ letters }) => letters.length >= 2 * GRAM),
    ),
  );
  const hasWholePassage = (text: string): boolean => !findWhole()(essenceOf(text).letters).next().done;
  return { options, matcher: matcherFor(sought), passageMatcher, hasWholePassage };
}

function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}
