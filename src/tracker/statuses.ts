import { ConfigError, unknownName } from '../config/kinds.js';
import type { ClassDeclaration } from '../config/policy.js';
import type { Value } from '../security/grant.js';

export interface Workflow {
  closed: readonly string[];
  /** The status to which a message moves each status. */
  onMessage: ReadonlyMap<string, string>;
  /** The same for a message by anyone but the item's creator. It comes first. */
  onAnswer: ReadonlyMap<string, string>;
}

type Moves = [from: string, to: string][];

const usual = {
  closed: ['resolved', 'done-cbb'],
  on_message: [
    ['resolved', 'chatting'],
    ['done-cbb', 'chatting'],
  ] satisfies Moves,
  on_answer: [['unread', 'chatting']] satisfies Moves,
};

/**
 * Each part is taken from the last declaration that has it, or else is the usual one. What a class says of
 * itself must name its statuses. What it only inherits counts as far as it has those statuses.
 */
export function buildWorkflow(
  name: string,
  statuses: readonly string[],
  own: ClassDeclaration[],
  inherited: ClassDeclaration[],
): Workflow {
  for (const key of ['closed', 'on_message', 'on_answer'] as const) {
    const named = [...(own.findLast((each) => each[key])?.[key] ?? [])].flat();
    const unknown = named.find((status) => !statuses.includes(status));
    if (unknown) throw new ConfigError(`classes.${name}.${key}: ${unknownName('status', unknown, statuses)}`);
  }
  const declarations = [...inherited, ...own];
  const isStatus = (status: string): boolean => statuses.includes(status);
  const moves = (key: 'on_message' | 'on_answer'): Map<string, string> => {
    const declared: Moves = [...(declarations.findLast((each) => each[key])?.[key] ?? usual[key])];
    return new Map(declared.filter((move) => move.every(isStatus)));
  };
  return {
    closed: (declarations.findLast((each) => each.closed)?.closed ?? usual.closed).filter(isStatus),
    onMessage: moves('on_message'),
    onAnswer: moves('on_answer'),
  };
}

export function isClosed({ closed }: Workflow, status: Value | undefined): boolean {
  return typeof status === 'string' && closed.includes(status);
}
