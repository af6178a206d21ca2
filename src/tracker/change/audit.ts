import { basename } from 'node:path';
import { verbatim } from '../../language/words.js';
import { designate } from '../classes.js';
import type { Hook, HookContext, ItemEvent } from '../hooks.js';
import type { Values } from '../items.js';
import { isRefusal, type Refusal, refusalText } from '../refusals.js';
import type { Rules, Tracker } from '../tracker.js';
import { showValue } from '../values.js';
import { type Change, changesOf, type Draft, type PropertyChange, type Proposal } from './change.js';
import { assign, type Context } from './propose.js';

export async function audit(context: Context, proposal: Proposal): Promise<Proposal | Refusal> {
  const { rules, draft } = context;
  let audited = proposal;
  for (const auditor of rules.hooks.auditors) {
    const event = eventOf(draft, draft.item && designate(draft.item), audited.values, changesOf(audited));
    const answer = await call(rules, auditor, event);
    if (!answer) continue;
    if ('refuse' in answer)
      return { reason: 'auditor-refused', quote: verbatim(answer.refuse.replace(/\.$/, '')) };
    const assignments = Object.entries(answer.set).map(([property, value]) => ({
      property,
      text: showValue(value),
    }));
    const altered = await assign(context, audited.values, assignments, 'operator');
    if (isRefusal(altered))
      throw new Error(`${basename(auditor.file)} set a bad value: ${refusalText(altered)}`);
    audited = { ...audited, values: altered.values };
  }
  return audited;
}

/** The change is committed by now, so a reactor that fails is only logged. */
export async function react(tracker: Tracker, change: Change, id: string): Promise<void> {
  for (const reactor of tracker.hooks.reactors) {
    await call(tracker, reactor, eventOf(change.draft, id, change.values, change.changes)).catch(
      (error: unknown) => tracker.log.error({ item: id, error: String(error) }, 'a reactor failed'),
    );
  }
}

async function call<Answer>(
  { config, security }: Rules,
  hook: Hook<(event: ItemEvent, context: HookContext) => Answer>,
  event: ItemEvent,
): Promise<Awaited<Answer>> {
  let timer: NodeJS.Timeout | undefined;
  const seconds = config.limits.auditor_seconds;
  const late = new Promise<never>((_resolve, reject) => {
    timer = setTimeout(() => reject(new Error(`no answer within ${seconds} s`)), seconds * 1000);
  });
  try {
    return await Promise.race([hook.run(event, { security }), late]);
  } catch (cause) {
    throw new Error(`${basename(hook.file)} failed: ${String(cause)}`, { cause });
  } finally {
    clearTimeout(timer);
  }
}

/** A copy, so that a hook can alter a change only by its answer. */
function eventOf(draft: Draft, id: string | null, after: Values, changes: PropertyChange[]): ItemEvent {
  const { actor, via } = draft.origin;
  return structuredClone({
    class: draft.itemClass.name,
    id,
    actor,
    via,
    before: draft.item?.values ?? null,
    after,
    changes: changes.map((change) => ({ automatic: false, trust: actor.trust, ...change })),
    message: draft.message ? { text: draft.message.text, internal: draft.internal ?? false } : null,
    files: (draft.files ?? []).map(({ name, type, content }) => ({ name, type, size: content.length })),
  });
}
