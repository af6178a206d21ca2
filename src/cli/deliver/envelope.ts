import type { Envelope } from '../../gateway/arrival.js';
import { parseAssignments } from '../../gateway/syntax/assignments.js';
import { verbatim } from '../../language/words.js';
import { getClass } from '../../tracker/query/checked-reads.js';
import { invalid, refused, Refused } from '../../tracker/refusals.js';
import type { Tracker } from '../../tracker/tracker.js';
import { type OperatorValue, validOperatorValue } from '../operator-values.js';

const ROUNDUP_ONLY = ['msg', 'file', 'user'];

/** One `-S`, with the class of the `-C` before it. */
export interface SetOption {
  text: string;
  className: string | undefined;
}

export interface EnvelopeOptions {
  class?: string;
  defaultClass?: string;
  set?: SetOption[];
  to?: string[];
  from?: string;
  archive?: boolean;
}

/** Checks `-c` and `-S` before any mail is read. The gateway would blame the sender for the operator's typo. */
export async function envelopeOf(tracker: Tracker, options: EnvelopeOptions): Promise<Omit<Envelope, 'via'>> {
  const { defaultClass, class: name = defaultClass, set = [], to = [], from, archive } = options;
  return {
    from: from === 'MAILER-DAEMON' || from === '<>' ? '' : from,
    recipients: to,
    className: name && (await checked('-c', () => getClass(tracker, name).name)),
    assignments: await checked('-S', () =>
      Promise.all(set.flatMap(parse).map((each) => validOperatorValue(tracker, each))),
    ),
    archive,
  };
}

async function checked<T>(option: string, read: () => T | Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (error) {
    throw error instanceof Refused ? refused('usage', verbatim(`${option}: ${error.message}`)) : error;
  }
}

function parse({ text, className }: SetOption): OperatorValue[] {
  const { assignments, fault } = parseAssignments(text);
  if (fault) throw new Refused({ ...fault, advice: verbatim('Write it as [CLASS.]PROPERTY=VALUE[;...].') });
  return assignments.map(({ property, text: value }) => {
    const dot = property.indexOf('.');
    const holder = dot < 0 ? className : property.slice(0, dot);
    if (holder && ROUNDUP_ONLY.includes(holder))
      throw invalid(
        verbatim(`a property of ${holder}`),
        verbatim(
          'Unlike in Roundup, only items have properties. Leave it out, or set one of the item, as in -S issue.priority=bug.',
        ),
      );
    return { property: property.slice(dot + 1), text: value, className: holder };
  });
}
