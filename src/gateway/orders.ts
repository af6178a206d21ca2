import { type Proof, trustOf } from '../identity/proof.js';
import type { Assignment } from '../tracker/change.js';
import type { Refusal } from '../tracker/refusals.js';
import { type CommandLine, findCommandLines, parseAssignments, sameAssignment } from './commands.js';
import type { Mail } from './mail.js';
import { inheritedCommands } from './threads.js';

const MOST_ASSIGNMENTS = 100;

/** The commands that the sender means, from subject and text, each with the trust that covers it. */
export interface Orders {
  assignments: Assignment[];
  lines: CommandLine[];
}

export async function readOrders(mail: Mail, proof: Proof): Promise<Orders | Refusal> {
  const { subject, message, seal, tracker } = mail;
  if (subject.fault) return subject.fault;
  const lines = findCommandLines(message.authored, tracker.classes);
  const signed = new Set(findCommandLines(seal?.authored ?? '', tracker.classes).map(({ line }) => line));
  const inText: Assignment[] = [];
  for (const { line, rest } of lines.filter(({ verb }) => verb === 'set')) {
    const { assignments, fault } = parseAssignments(rest);
    if (fault) return fault;
    const trust = trustOf(proof, signed.has(line) ? 'signed text' : 'mail');
    for (const assignment of assignments) inText.push({ ...assignment, trust });
  }
  if (inText.length + subject.assignments.length > MOST_ASSIGNMENTS) {
    return { reason: 'too-complex', advice: `The limit is ${MOST_ASSIGNMENTS} commands.` };
  }

  const settled = [...(await inheritedCommands(mail)), ...inText];
  const inSubject = subject.assignments.filter(
    (assignment) => !settled.some((other) => sameAssignment(assignment, other)),
  );
  const trust = trustOf(proof, 'subject');
  return { lines, assignments: [...inSubject.map((assignment) => ({ ...assignment, trust })), ...inText] };
}
