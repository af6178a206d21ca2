/** Showing too little is a failure too. */
import type { Item, Place } from '../model/ledger.js';
import type { Person } from '../model/rights.js';
import type { World } from '../world.js';

export type Stock = Awaited<ReturnType<typeof takeStock>>;

/** The ids of all messages and files, so that everyone can try their addresses. */
export async function takeStock({ postern }: World) {
  const messages = await postern.sql(`
    select journal.id, class || number as item, position::integer as order, coalesce(html, false) as "hasHtml",
      text like '%diff --git%' as "isPatch"
    from journal join items on key = item left join mails on mails.id = mail where text is not null order by position`);
  const files = await postern.sql(`
    select id, item, substr(id, 5)::integer as order, type = 'message/rfc822' as "isMail" from files_v1 order by 3`);
  return { messages, files };
}

export function checkFound(
  world: World,
  person: Person,
  item: Item,
  where: string,
  found: string[],
  isWanted: (place: Place) => boolean = () => true,
) {
  const { ledger } = world;
  for (const { marker } of ledger.mustFind(person, item).filter(isWanted)) {
    const isMasked = person.name === 'anonymous' && ledger.domains.has(marker);
    if (!found.includes(marker) && marker.startsWith('zq') && !isMasked)
      world.fail(12, `${where} does not show ${person.name} ${ledger.describe(marker)}`);
  }
}

/** What someone wrote is theirs, even where they may no longer read it. */
export function checkExport(world: World, person: Person, { markers }: { markers: string[] }) {
  const own = world.ledger.stored.places.filter(
    ({ author, isSure, as }) => author === person.name && isSure && as !== 'value',
  );
  for (const { marker } of own.filter((place) => !markers.includes(place.marker)))
    world.fail(12, `the export of ${person.name} lacks ${world.ledger.describe(marker)}`);
}
