import { publicUrl } from '../../config/public-url.js';
import { english } from '../../language/voice.js';
import type { Rules } from '../../tracker/tracker.js';
import type { News } from './news.js';

/** The event for a program. */
export function jsonEvent({ config }: Rules, { type, item, entry, confidential, passes }: News): object {
  const { author, via, trust, fingerprint, changes, text, internal, files } = entry;
  const site = publicUrl(config);
  const state = { title: item.values.title ?? null, properties: item.values };
  const change = {
    entry: entry.id,
    author,
    ...(entry.delegate && { delegate: entry.delegate }),
    via,
    trust,
    fingerprint,
    ...(entry.signatureFault && { signatureFault: english(entry.signatureFault) }),
    changes,
    ...(entry.subject && { subject: entry.subject }),
    text,
    internal,
    files,
  };
  return {
    type,
    timestamp: new Date(entry.at).toISOString(),
    data: {
      id: item.id,
      class: item.className,
      url: site ? `${site}/${item.id}` : null,
      confidential,
      ...(passes && { matches: passes.now }),
      ...(!confidential && state),
      ...(!confidential && type !== 'item.restored' && change),
    },
  };
}
