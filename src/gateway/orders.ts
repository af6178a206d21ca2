import { type Proof, trustOf } from '../identity/proof.js';
import type { Assignment } from '../tracker/change.js';
import type { Refusal } from '../tracker/refusals.js';
import { essenceOf, findSetLines, MOST_ASSIGNMENTS, parseAssignments, tooManyCommands } from './commands.js';
import type { Mail } from './mail.js';
import { inheritedCommands } from './threads.js';

/** The commands that the sender means, from subject and text, each with the trust that covers it. */
export interface Orders {
  assignments: Assignment[];
  /** The `/set` lines that they stand on. */
  lines: string[];
}

export async function readOrders(mail: Mail, proof: Proof, explanation: string[]): Promise<Orders | Refusal> {
  const { subject, message, seal, tracker } = mail;
  if (subject.fault) return subject.fault;
  const lines = findSetLines(message.authored, tracker.classes);
  const signed = new Set(findSetLines(seal?.authored ?? '', tracker.classes));
  const inText: Assignment[] = [];
  for (const line of lines) {
    const { assignments, fault } = parseAssignments(line.slice('/set'.length));
    if (fault) return fault;
    const trust = trustOf(proof, signed.has(line) ? 'signed text' : 'mail');
    for (const assignment of assignments) inText.push({ ...assignment, trust });
  }
  if (Math.max(lines.length, inText.length + subject.assignments.length) > MOST_ASSIGNMENTS)
    return tooManyCommands;

  const settled = new Set([...(await inheritedCommands(mail)), ...inText].map(essenceOf));
  const inSubject = subject.assignments.filter((assignment) => !settled.has(essenceOf(assignment)));
  if (inSubject.length < subject.assignments.length) {
    explanation.push("Subject: commands that repeat the text's, or may be the parent's, are left out");
  }
  const trust = trustOf(proof, 'subject');
  return { lines, assignments: [...inSubject.map((assignment) => ({ ...assignment, trust })), ...inText] };
}
