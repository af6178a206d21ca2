import { say, sentences } from '../language/words.js';
import { authorizeDraft } from '../tracker/change/authorize-draft.js';
import type { Change } from '../tracker/change/change.js';
import { isRefusal, type Refusal } from '../tracker/refusals.js';
import type { ProvedMail } from './mail.js';
import type { Plan } from './plan.js';
import { describeTarget, type Target } from './route.js';
import { refuse, type Verdict } from './verdict.js';

export interface Authorized {
  change: Change;
  explanation: string[];
}

export async function authorize(mail: ProvedMail, { draft, target }: Plan): Promise<Authorized | Verdict> {
  const explanation = [describeTarget(target)];
  const change = await authorizeDraft({ rules: mail.rules, facts: mail.facts, draft }, explanation);
  if (isRefusal(change)) return refuse(withCauseOfNote(change, target), explanation);
  return { change, explanation };
}

/** A sender who never asked for a note must learn why the mail was judged as one. */
function withCauseOfNote(refusal: Refusal, { doubt }: Target): Refusal {
  if (!doubt || refusal.reason === 'no-such-item') return refusal;
  const cause = say('counts-as-note', { doubt });
  return { ...refusal, advice: sentences(refusal.advice, cause) };
}
