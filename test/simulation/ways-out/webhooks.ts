/** A program that keeps a copy of all its events and cleans it as it is told, and a chat channel. */
import { activeIn } from '../../support/chat.js';
import { passes } from '../model/filters.js';
import type { Item, Place } from '../model/ledger.js';
import type { World } from '../world.js';
import { markersIn } from './decode.js';

/** One part of an event, with the names by which a removal can ask for it to go. */
interface Scrap {
  item: string;
  names: string[];
  markers: string[];
}

interface Heard {
  copy: Scrap[];
  /** The posts of each act. */
  posts: WeakMap<World['act'], string[]>;
}

const heard = new WeakMap<World, Heard>();

function heardBy(world: World) {
  if (!heard.has(world)) heard.set(world, { copy: [], posts: new WeakMap() });
  return heard.get(world)!;
}

const listenerOf = ({ ledger, drawn }: World) => ledger.person(drawn.webhookUser);
const isRemoval = (type: string) => type === 'item.removed' || type === 'item.redacted';

export async function collectEvents(world: World) {
  const { postern, ledger, act } = world;
  const way = { isInClear: true, namesItems: true };
  for (const { event } of postern.events.splice(0)) {
    const body = JSON.stringify(event);
    // A removal must name its item, also where the number has gone from the mail log with it.
    const wasSeen = isRemoval(event.type) && ledger.known.get(listenerOf(world).name)?.has(event.data.id);
    const judged = wasSeen ? body.replace(new RegExp(`\\b${event.data.id}\\b`, 'g'), '') : body;
    await world.look(listenerOf(world), 'the webhook', judged, way);
    if (isRemoval(event.type) && markersIn(body).length > 0)
      world.fail(11, `${event.type} holds words: ${body}`);
    act.events.push(body);
    keep(world, event);
  }
  const [merged] = act.merge ?? [];
  if (ledger.sees(listenerOf(world), merged) && heardBy(world).copy.some(({ item }) => item === merged!.key))
    world.fail(12, `the webhook is not told that ${merged!.id} is merged`);
  for (const post of postern.posts.splice(0)) {
    await world.look(listenerOf(world), 'the chat channel', post, way);
    if (activeIn(post).length > 0) world.fail(9, `a post has ${activeIn(post).join(' ')}`);
    const { posts } = heardBy(world);
    posts.set(act, [...(posts.get(act) ?? []), post]);
  }
}

function keep(world: World, { type, data }) {
  const state = heardBy(world);
  // A restore can give a number to another item, so the copy goes by the model's key.
  const keyOf = (id: string) => world.ledger.itemNamed(id)?.key ?? id;
  const item = keyOf(data.id);
  if (data.into) {
    for (const scrap of state.copy) if (scrap.item === item) scrap.item = keyOf(data.into);
    // The messages have moved, and the item's own values are gone.
    state.copy = state.copy.filter(({ names }) => !names.includes(`values of ${item}`));
  } else if (isRemoval(type)) {
    const named = data.removed && Object.values(data.removed).flat();
    const isNamed = ({ names }: Scrap) => !named || names.some((name) => named.includes(name));
    state.copy = state.copy.filter((scrap) => scrap.item !== item || !isNamed(scrap));
  } else {
    const { title, properties, files = [], ...rest } = data;
    const scrap = (names: string[], content: unknown) => ({
      item,
      names,
      markers: markersIn(JSON.stringify(content)),
    });
    if (properties) state.copy = state.copy.filter(({ names }) => !names.includes(`values of ${item}`));
    state.copy.push(
      scrap([data.entry], rest),
      ...files.map((file) => scrap([file.id], file)),
      ...Object.entries({ title, ...properties }).map(([name, value]) =>
        scrap([name, `values of ${item}`], value ?? ''),
      ),
    );
  }
}

/**
 * Before a removal. Gives the check for after it: the copy has lost what was removed, as far as the webhook's user could
 * see that, and nothing of any other item.
 */
export function expectCleaning(world: World, item?: Item) {
  const { ledger } = world;
  const listener = listenerOf(world);
  const before = structuredClone(ledger.stored.items);
  const seen = ledger.stored.places.filter((place) => ledger.seesPlace(listener, place));
  const seenItems = before.filter((each) => ledger.sees(listener, each));
  return async () => {
    const state = heardBy(world);
    await world.postern.sendAll();
    const events = world.postern.events.map(({ event }) => event).filter(({ type }) => isRemoval(type));
    for (const { data } of events.filter((event) => item && event.data.id !== item.id && !event.data.into))
      world.fail(12, `a removal from ${item!.id} has the copy of ${data.id} cleaned`);
    if (
      item &&
      !seenItems.some(({ key }) => key === item.key) &&
      events.some(({ data }) => data.id === item.id)
    )
      world.fail(9, `the webhook hears of a removal from ${item.id}, which ${listener.name} may not see`);
    await collectEvents(world);
    for (const { marker, item: key } of seen) {
      const { id, state: now } = ledger.itemOf(key)!;
      const isRemoved =
        now !== before.find((each) => each.key === key)!.state ||
        !ledger.stored.places.some((place) => place.marker === marker && place.item === key);
      // An address also stands in events as a user's name, which is no place in the ledger.
      const isStillUser = ledger.domains.has(marker) && now === 'live' && !ledger.isGone(marker);
      if (
        isRemoved &&
        !isStillUser &&
        state.copy.some((scrap) => scrap.item === key && scrap.markers.includes(marker))
      )
        world.fail(11, `the webhook is not told to clean ${ledger.describe(marker)} from ${id}`, marker);
    }
  };
}

/** A new message reaches the program once, and the channel too if the item passed its filter before or does now. */
export function checkPosted(world: World, item: Item, place: Place, isSecret: boolean) {
  const { ledger, act, drawn } = world;
  const { marker } = place;
  const listener = listenerOf(world);
  const isOwed = !isSecret && ledger.seesPlace(listener, place);
  const events = act.events
    .map((body) => JSON.parse(body).data)
    .filter((data) => data.id === item.id && JSON.stringify({ ...data, properties: null }).includes(marker));
  if (events.length !== Number(isOwed))
    world.fail(
      12,
      `the webhook gets ${ledger.describe(marker)} ${events.length} times, not ${Number(isOwed)}`,
    );

  const states = [item, ...act.before.filter(({ key }) => key === item.key)];
  const fits =
    !drawn.chatWhen || states.some((each) => passes(ledger.policy, listener, each, drawn.chatWhen!));
  const posts = (heardBy(world).posts.get(act) ?? []).filter((post) =>
    new RegExp(`^(?:\\S+\\s?: )?${item.id}\\b`).test(post),
  );
  // A post has only the start of a message.
  const isInPost = events[0]?.text?.slice(0, 450).toLowerCase().includes(marker);
  const copies = posts.filter((post) => markersIn(post).includes(marker)).length;
  if (!fits && copies > 0)
    world.fail(9, `the channel hears of ${item.id}, which does not pass ${drawn.chatWhen}`);
  if (fits && isOwed && isInPost && copies !== 1)
    world.fail(12, `the channel gets ${ledger.describe(marker)} ${copies} times, not once`);
}
