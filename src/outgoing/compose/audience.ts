import type { Audience } from '../../templates/require-tag.js';
import { readersOf, thePublic } from '../../tracker/readership.js';
import type { Rules } from '../../tracker/tracker.js';
import { asRecipient } from '../../tracker/users/users.js';
import { voiceFor } from '../../tracker/voices.js';
import type { About, Job } from '../couriers/courier.js';
import { addressOf } from './heading.js';

/** Who reads this mail, and in which language: their own, else that of the address which they wrote to. */
export function audienceOf(rules: Rules, job: Job): Audience {
  const { about } = job;
  const user = job.user ?? job.anonymous;
  if (job.kind === 'copy')
    return {
      rules,
      actor: thePublic(rules),
      voice: rules.languages.voice('insider', ...languagesOf(rules, about)),
    };

  const { language, through } = job.kind === 'answer' ? job.content : {};
  const asked = rules.config.addresses.get(through ?? '');
  // Staff hear of an address's items without having written to it.
  const hasWritten = about && readersOf(rules, about.item).awaitsAnswers(user);
  const wishes = [language, ...(hasWritten ? languagesOf(rules, about) : []), about ? null : asked?.language];
  return {
    rules,
    actor: asRecipient(user),
    voice: voiceFor(rules, user, about?.item ?? asked?.class, ...wishes),
  };
}

function languagesOf({ config }: Rules, about: About | null): (string | undefined)[] {
  const addresses = about ? [about.firstAddress, addressOf(config, about)] : [];
  return addresses.map((address) => config.addresses.get(address ?? '')?.language);
}
