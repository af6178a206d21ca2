import { Markup } from '../../templates/escaping.js';
import { itemVariable, type Templates } from '../../templates/load.js';
import type { Audience } from '../../templates/require-tag.js';
import { linkTo } from '../compose/heading.js';
import { entryVariable } from '../compose/entry-variable.js';
import type { Job } from '../couriers/courier.js';
import { isNews } from '../recipients.js';
import type { News } from './news.js';

/** The post for a chat channel. It is empty if the template has nothing to say. */
export function chatText(templates: Templates, audience: Audience, job: Job, news: News): string {
  const { item, entry, confidential, passes } = news;
  const url = linkTo(audience.rules, { job, item });
  const known = { webhook: job.recipient, confidential, url: url && new Markup(url) };
  if (confidential)
    return templates.render('event.txt', audience, {
      ...known,
      item: { id: item.id, class: item.className },
    });
  return templates.render('event.txt', audience, {
    ...known,
    item: itemVariable(item),
    entry: { ...entryVariable(audience, item.className, entry), isNews: isNews(entry) },
    entered: passes !== null && !passes.before && passes.after,
    left: passes !== null && passes.before && !passes.after,
  });
}
