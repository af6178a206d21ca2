/** The parser that says where a file is wrong. The one that runs messages skips whatever it cannot read. */

import {
  type Entry,
  type FunctionReference,
  type Message,
  type MessageReference,
  parse,
  Resource,
  serialize,
  type Term,
  type TermReference,
  type VariableReference,
  Visitor,
} from '@fluent/syntax';
import { ConfigError } from '../config/kinds.js';

export interface ParsedMessage {
  key: string;
  line: number;
  /** Those of the message and of its variants. */
  variables: string[];
  /** The messages that it uses, and with a `-` the terms. */
  references: string[];
  functions: string[];
  /** Such as `customer`. */
  variants: string[];
}

export function parseCatalogue(path: string, source: string): ParsedMessage[] {
  const lineAt = (index = 0): number => source.slice(0, index).split('\n').length;
  return parse(source, { withSpans: true }).body.flatMap((entry) => {
    if (entry.type === 'Junk') {
      const [fault] = entry.annotations;
      const line = lineAt(fault?.span?.start);
      throw new ConfigError(`${path}, line ${line}: ${fault?.message ?? 'this is no message'}`);
    }
    if (entry.type !== 'Message' && entry.type !== 'Term') return [];
    const variants = entry.attributes.map(({ id }) => id.name);
    return {
      key: `${entry.type === 'Term' ? '-' : ''}${entry.id.name}`,
      line: lineAt(entry.id.span?.start),
      ...usedBy(entry),
      variants,
    };
  });
}

function usedBy(entry: Message | Term): Pick<ParsedMessage, 'variables' | 'references' | 'functions'> {
  const [variables, references, functions] = [new Set<string>(), new Set<string>(), new Set<string>()];
  new (class extends Visitor {
    visitVariableReference({ id }: VariableReference): void {
      variables.add(id.name);
    }
    visitMessageReference({ id }: MessageReference): void {
      references.add(id.name);
    }
    visitTermReference({ id }: TermReference): void {
      references.add(`-${id.name}`);
    }
    visitFunctionReference(call: FunctionReference): void {
      functions.add(call.id.name);
      this.genericVisit(call);
    }
  })().visit(entry);
  return { variables: [...variables].sort(), references: [...references], functions: [...functions] };
}

/** The source of some of a file's messages, each with its comment and under its heading. */
export function sourceOfSome(source: string, keys: ReadonlySet<string>): string {
  const { body } = parse(source, {});
  const isWanted = (entry: Entry): boolean => entry.type === 'Message' && keys.has(entry.id.name);
  if (!body.some(isWanted)) return '';
  const kept = body.filter((entry, index) => {
    if (entry.type !== 'GroupComment') return entry.type !== 'Message' || isWanted(entry);
    const next = body.slice(index + 1).find((each) => each.type === 'GroupComment' || isWanted(each));
    return next?.type === 'Message';
  });
  return serialize(new Resource(kept), {});
}
